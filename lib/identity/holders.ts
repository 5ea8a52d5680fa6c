import type { Author } from "@/lib/config/author";
import type { AdminPrincipal } from "./principal";

/** The people who may be behind a request: whoever made its key, earliest first, and its user. */
export const holdersOf = ({ user = null, makers = [] }: Author): string[] => [
  ...new Set(user === null ? makers : [...makers, user]),
];

/** The actor, with whoever else made its key: `bob (key ci), made by ann`. */
export function withMakers({ actor, user, makers = [] }: AdminPrincipal): string {
  const others = makers.filter((maker) => maker !== user);
  return others.length > 0 ? `${actor}, made by ${others.join(" and ")}` : actor;
}

/** For a call or a run that an admin starts. It names the person where only one can be behind it, else the key. */
export function startedBy(admin: AdminPrincipal): { initiator: string; holders: string[] } {
  const holders = holdersOf(admin);
  const [only, another] = holders;
  return { initiator: only && !another ? only : withMakers(admin), holders };
}

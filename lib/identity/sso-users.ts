import type { Draft } from "@/lib/config/draft";
import type { Saved } from "@/lib/config/section-rules";
import type { ConfigStore } from "@/lib/config/store";
import { userIdSchema } from "@/lib/contracts";
import { isJsonObject } from "@/lib/contracts/json";
import { userSchema, type User } from "@/lib/contracts/identity/people";
import { lockOutOf } from "./deleted-users";
import type { SsoSettings } from "./sso-settings";

export type Claims = Readonly<Record<string, unknown>> & { readonly iss: string; readonly sub: string };

/** Its message is the code that the sign-in page explains. */
export class SsoRefusal extends Error {
  constructor(
    readonly code: "AccessDenied" | "EmailUnverified" | "OtherAccount" | "GroupsUnreadable",
    /** For the log alone. */
    readonly detail?: { user: string; reason: string },
  ) {
    super(code);
  }
}

/** By its whole name, which may hold dots, or else by a path such as `realm_access.roles`. */
export function claimAt(claims: object, name: string): unknown {
  const child = (parent: unknown, key: string) =>
    isJsonObject(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
  return child(claims, name) ?? name.split(".").reduce(child, claims);
}

/** The user's groups after this sign-in. Remembers which of them the provider gave. */
async function groupsAfter({ transaction }: Draft, claims: Claims, name: string, held: readonly string[]) {
  const where = { issuer_subject: { issuer: claims.iss, subject: claims.sub } };
  const given = claimAt(claims, name) ?? undefined;
  const claimed = userSchema.shape.groups.safeParse([given || []].flat()).data;
  if (!claimed) throw new SsoRefusal("GroupsUnreadable");
  const groups = [...new Set(claimed)].sort();
  const before = await transaction.ssoIdentity.findUniqueOrThrow({ where });
  const setHere = held.filter((group) => !before.groups.includes(group));

  // Entra sends a pointer or a flag in place of a long list. With no groups, the user would escape the hooks on them.
  const isElsewhere = claimAt(claims._claim_names ?? {}, name) !== undefined || isYes(claims.hasgroups);
  if (given === undefined && isElsewhere) {
    if (setHere.length === 0) throw new SsoRefusal("GroupsUnreadable");
    return held;
  }
  await transaction.ssoIdentity.update({ where, data: { groups } });
  // Many providers leave the claim out when the last group is taken away, so what they gave must still go.
  return given === undefined ? setHere : groups;
}

/** Providers send booleans as numbers and as text too. */
const isYes = (claim: unknown) => typeof claim !== "object" && /^(true|1)$/i.test(String(claim));

function isVerified({ email_verified, xms_edov }: Claims, trustsEmail: boolean): boolean {
  if (isYes(email_verified)) return true;
  // Entra's own claim. Its "no" is a finding about this address, where `email_verified: false` is often just a default.
  if (xms_edov !== undefined && xms_edov !== null && !isYes(xms_edov)) return false;
  return trustsEmail || ((email_verified ?? undefined) === undefined && isYes(xms_edov));
}

function verifiedEmail(claims: Claims, { trustsEmail }: SsoSettings): string {
  // Printable ASCII alone: lower-casing turns some other letters into ASCII ones, and so into another person's address.
  const isPlain = typeof claims.email === "string" && /^[!-?A-~]+@[!-?A-~]+$/.test(claims.email);
  const email = isPlain ? userIdSchema.safeParse(claims.email).data : undefined;
  // Anyone can open a private Google account under a work address, and keep it after they leave.
  const isPrivate = claims.iss.endsWith("accounts.google.com") && !claims.hd && !email?.endsWith("@gmail.com");
  if (!email || isPrivate || !isVerified(claims, trustsEmail)) throw new SsoRefusal("EmailUnverified");
  return email;
}

/** An address finds the user once. From then on the provider's own id does, since addresses change hands. */
async function userIdOf({ transaction: { ssoIdentity } }: Draft, claims: Claims, sso: SsoSettings): Promise<string> {
  const { iss: issuer, sub: subject } = claims;
  const known = await ssoIdentity.findFirst({ where: { issuer, subject } });
  if (known) return known.userId;
  const userId = verifiedEmail(claims, sso);
  if (await ssoIdentity.findFirst({ where: { issuer, userId } })) throw new SsoRefusal("OtherAccount");
  await ssoIdentity.create({ data: { issuer, subject, userId } });
  return userId;
}

/** Finds or adds the user, updates their groups, and gives their id. Throws an `SsoRefusal`. */
export async function admitSsoUser(config: ConfigStore, sso: SsoSettings, claims: Claims): Promise<string> {
  let id = "";
  await config.change("single sign-on", async (draft) => {
    id = await userIdOf(draft, claims, sso);
    const user = draft.get("users", id);
    const isAllowed = sso.allowedDomains?.some((domain) => id.endsWith(`@${domain}`)) ?? true;
    const reason = isAllowed ? lockOutOf(draft.base, id) : "The user's domain is not allowed";
    if (reason) throw new SsoRefusal("AccessDenied", { user: id, reason });
    const name = userSchema.shape.name.safeParse(claims.name).data;
    const groups = sso.groupsClaim && { groups: await groupsAfter(draft, claims, sso.groupsClaim, user?.groups ?? []) };
    draft.put("users", { ...(user ?? { id, name, role: "member" }), ...groups });
  });
  return id;
}

export async function unlinkDeletedUser({ transaction, before, after }: Saved<User>): Promise<void> {
  if (before && !after) await transaction.ssoIdentity.deleteMany({ where: { userId: before.id } });
}

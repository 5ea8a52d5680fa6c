import type { Snapshot } from "@/lib/config/snapshot";
import { canonicalJson } from "@/lib/contracts/json";

const POLICY = ["hooks", "functions", "extensions", "servers", "grants"] as const;

/** Whether a call by this user that began under one configuration might be refused under the other. */
export function mayJudgeDifferently(before: Snapshot, now: Snapshot, user: string): boolean {
  const factsIn = ({ users }: Snapshot) =>
    canonicalJson([users.get(user)?.groups ?? [], users.get(user)?.attributes ?? {}]);
  const lostKey = [...before.keys].some(
    ([hash, key]) => !now.keys.has(hash) && (key.user === user || key.kind === "service"),
  );
  return lostKey || POLICY.some((section) => before[section] !== now[section]) || factsIn(before) !== factsIn(now);
}

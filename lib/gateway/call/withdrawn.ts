import type { Caller } from "@/lib/engine";
import type { Origin } from "@/lib/gateway/types";
import { wasRevoked } from "@/lib/identity/keys";
import { callerOf } from "@/lib/identity/principal";
import { denied, type Ending } from "./ending";
import type { Lookup, View } from "./view";

/** The ending of a call whose user, key or tool has lost its access since the call began. */
export async function withdrawnSince(
  first: View,
  latest: View,
  origin: Origin,
  lookUp: (view: View, caller: Caller) => Promise<Lookup>,
): Promise<Ending | undefined> {
  const lockOut = latest.lockOut(origin);
  if (lockOut) return denied(lockOut);
  if (wasRevoked(origin.keyId, first.snapshot, latest.snapshot))
    return denied({ kind: "denied", reason: "The key was revoked" });
  const { refusal } = await lookUp(latest, callerOf(latest.snapshot, origin.user.id, origin.project));
  return refusal && { ...denied(refusal), unknownTool: true };
}

import type { Snapshot } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";
import { isGranted } from "@/lib/gateway/call/grants";
import type { Sharing } from "@/lib/gateway/upstream/sharing";
import { lockOutOf } from "@/lib/identity/deleted-users";
import { callerOf } from "@/lib/identity/principal";

/** Keys tell it before the second user calls. Those who come by another way are noticed when they do. */
function isOpenToSeveral(snapshot: Snapshot, server: Server): boolean {
  let first: string | undefined;
  for (const { kind, user, project } of snapshot.keys.values()) {
    if (kind !== "agent" || !user || user === first || lockOutOf(snapshot, user)) continue;
    if (!isGranted(snapshot, callerOf(snapshot, user, project ?? "default"), server)) continue;
    if (first !== undefined) return true;
    first = user;
  }
  return false;
}

/** Says so when what one user leaves in a server's session or process is there for the next. */
export function sharingWarnings(snapshot: Snapshot, server: Server, sharing: Sharing): string[] {
  const keepsState = server.command !== undefined || sharing.handsOutIds;
  if (!keepsState || sharing.keepsApart(server)) return [];
  // Calls with a user's own token have a session of their own.
  if (!sharing.hasSeveralUsers && (server.auth || !isOpenToSeveral(snapshot, server))) return [];
  const [what, remedy] = server.command ? ["process", "per_user"] : ["session", "auto or per_user"];
  return [
    `Several users share one ${what} of this server, and with it whatever it keeps, such as a signed-in browser. Set sessions to ${remedy} to give each their own`,
  ];
}

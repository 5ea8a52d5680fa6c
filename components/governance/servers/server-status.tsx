import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { ServerView } from "@/lib/contracts/gateway/servers";

export const isStarting = ({ status, command }: ServerView) => status === "connecting" && command !== undefined;

export function ServerStatus({ server }: { server: ServerView }) {
  return <StatusBadge status={server.status} label={isStarting(server) ? "Starting" : undefined} />;
}

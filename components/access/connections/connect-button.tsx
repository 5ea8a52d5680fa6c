import { Link2 } from "lucide-react";
import { toast } from "sonner";
import { useAction } from "@/components/kit/data/queries";
import { Button } from "@/components/kit/ui/button";
import { api } from "@/components/kit/data/api-client";
import type { ConnectResult } from "@/lib/contracts/gateway/connections";

/** Starts the viewer's own consent for a server. With one in place, it reads the server's tools with it. */
export function ConnectButton({ server, children }: { server: string; children: string }) {
  const connect = useAction(async () => {
    const { url } = await api.post<ConnectResult>("/connections", { server });
    if (url) location.assign(url);
    else toast.success(`You are connected to ${server}, and its tools were read again`);
  });
  return (
    <Button size="sm" icon={Link2} busy={connect.isPending} onClick={() => connect.mutate()}>
      {children}
    </Button>
  );
}

import { RotateCw } from "lucide-react";
import Link from "next/link";
import { pageLink } from "@/components/governance/automations/links";
import { useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { setUrlParams } from "@/components/kit/data/url-state";
import { Section } from "@/components/kit/page/section";
import { PanelBody, PanelFooter, SidePanel } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { Facts } from "@/components/kit/ui/facts";
import { formatTime } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { Snippet } from "@/components/kit/ui/snippet";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { Delivery, Receipt } from "@/lib/contracts/automations/webhooks";

const FROM = { sender: "", test: "A test by ", replay: "A replay by " };

function Details({ delivery }: { delivery: Delivery }) {
  const { status, reason, hint, automation, run_id, event_id, body, removed } = delivery;
  return (
    <>
      {reason && (
        <Notice tone={status === "refused" ? "danger" : "neutral"} title={reason}>
          {hint}
        </Notice>
      )}
      <Facts
        items={{
          Automation: (
            <Link className="link" href={pageLink("automations", { open: automation })}>
              {automation}
            </Link>
          ),
          Run: run_id && (
            <Link className="link" href={pageLink("automations", { run: run_id })}>
              The run that it started
            </Link>
          ),
          Received: formatTime(delivery.time),
          From: FROM[delivery.source] + delivery.from,
          Answer: delivery.source === "sender" && delivery.http_status,
          "Event id": event_id && <code className="text-xs">{event_id}</code>,
        }}
      />
      {removed === "redacted" && (
        <Notice title="Values that a hook redacted or blocked were removed">
          A replay delivers the body as it arrived.
        </Notice>
      )}
      {removed === "not_kept" && (
        <Notice title="The body was not kept">
          The setting audit_payloads was off, so this delivery cannot be replayed.
        </Notice>
      )}
      {body && (
        <Section title="Body" description={status === "refused" && "Not verified: anyone may have sent it."}>
          <Snippet label="body" text={body} />
        </Section>
      )}
    </>
  );
}

export function DeliveryPanel({ id }: { id: string }) {
  const path = itemPath("/webhooks/deliveries", id);
  const query = useApi<Delivery>(path);
  const { data: delivery } = query;
  const canWrite = useCan("write");
  const unverified = delivery?.status === "refused";
  const replay = async () =>
    setUrlParams({ delivery: (await api.post<Receipt>(`${path}/replay`, { unverified })).delivery_id });
  const effect = "The version that is published now runs with this body, for real.";

  return (
    <SidePanel
      title="Delivery"
      aside={delivery && <StatusBadge status={delivery.status} />}
      onClose={() => setUrlParams({ delivery: null })}
    >
      <PanelBody>
        <QueryView query={query}>{(found) => <Details delivery={found} />}</QueryView>
      </PanelBody>
      {canWrite && delivery?.body && (
        <PanelFooter>
          <ConfirmButton
            icon={RotateCw}
            title={unverified ? "Replay a delivery that was refused?" : "Replay this delivery?"}
            description={unverified ? `Nothing proves who sent it, so read the body first. ${effect}` : effect}
            confirmLabel="Replay it"
            success="Replayed"
            action={replay}
          >
            Replay
          </ConfirmButton>
        </PanelFooter>
      )}
    </SidePanel>
  );
}

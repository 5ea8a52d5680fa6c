import { Send } from "lucide-react";
import { useState } from "react";
import { automationPath } from "@/components/governance/automations/links";
import { PayloadDialog } from "@/components/governance/automations/payload-dialog";
import { setUrlParams } from "@/components/kit/data/url-state";
import { Disclosure } from "@/components/kit/form/field";
import { Section } from "@/components/kit/page/section";
import { PanelBody } from "@/components/kit/page/side-panel";
import { useCan, useMe } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { Facts } from "@/components/kit/ui/facts";
import { formatTime } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { Snippet, SnippetTabs } from "@/components/kit/ui/snippet";
import { api } from "@/components/kit/data/api-client";
import { whyIdle, type AutomationView } from "@/lib/contracts/automations";
import { testEventSchema, type Receipt } from "@/lib/contracts/automations/webhooks";
import { Deliveries } from "./deliveries";
import { RotateButton } from "./rotate-button";
import { EXAMPLE_EVENT, snippetsFor } from "./snippets";

function TestEventButton({ automation }: { automation: AutomationView }) {
  const [asking, setAsking] = useState(false);
  async function send(body: object) {
    const receipt = await api.post<Receipt>(automationPath(automation.name, "/test-event"), body);
    setUrlParams({ delivery: receipt.delivery_id });
  }
  return (
    <>
      <Button icon={Send} onClick={() => setAsking(true)}>
        Send a test event
      </Button>
      {asking && (
        <PayloadDialog
          title="Send a test event"
          schema={testEventSchema}
          initial={{ payload: EXAMPLE_EVENT }}
          isReal={!whyIdle(automation)}
          submitLabel="Send"
          send={send}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}

/** The body of a side panel: how to send to an automation's listener, and what it got. */
export function ListenerDetails({ automation }: { automation: AutomationView }) {
  const { name, trigger, url = "" } = automation;
  const canWrite = useCan("write");
  const baseUrl = useMe().base_url;
  const [openedAt] = useState(Date.now);
  if (trigger.type !== "webhook") return null;
  const jwt = trigger.auth === "jwt";
  const overlapEnd = Date.parse(trigger.previous_secret_expires_at ?? "");
  const idle = whyIdle(automation);
  const actions = canWrite && (
    <>
      {!jwt && <RotateButton name={name} />}
      <TestEventButton automation={automation} />
    </>
  );

  return (
    <PanelBody>
      {idle && <Notice>{idle}. Deliveries are kept, and start no run.</Notice>}
      <Section title="Listener" actions={actions}>
        <Snippet label="listener URL" text={url} />
        <Facts
          items={{
            Authentication: jwt ? `JWT, by the keys at ${trigger.jwks_url}` : "HMAC-SHA256",
            "Old secret": overlapEnd > openedAt && `Works until ${formatTime(overlapEnd)}`,
            Senders: trigger.allowed_cidrs.join(", ") || "Any address",
          }}
        />
        <Disclosure title="Code that sends an event" open={!automation.last_run}>
          <SnippetTabs label="Language" snippets={snippetsFor({ url, baseUrl, jwt })} />
        </Disclosure>
      </Section>
      <Deliveries automation={name} />
    </PanelBody>
  );
}

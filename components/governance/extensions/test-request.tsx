import { Send } from "lucide-react";
import { useState } from "react";
import { useCatalog } from "@/components/kit/data/names";
import { useRefresh } from "@/components/kit/data/queries";
import { SelectField } from "@/components/kit/form/choice-fields";
import { JsonField } from "@/components/kit/form/code-field";
import { FieldRow } from "@/components/kit/form/field";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { useFormValue } from "@/components/kit/form/form-state";
import { TextField } from "@/components/kit/form/text-field";
import { TrialOutcome } from "@/components/governance/functions/trial-outcome";
import { Section } from "@/components/kit/page/section";
import { JsonView } from "@/components/kit/ui/json-view";
import { api, itemPath } from "@/components/kit/data/api-client";
import {
  ENDPOINTS,
  extensionTestSchema,
  type Endpoint,
  type Extension,
  type ExtensionTest,
  type ExtensionTestResult,
} from "@/lib/contracts/hooks/extensions";
import { ENDPOINT_LABELS } from "./extension-fields";

function TestFields({ endpoints }: { endpoints: Endpoint[] }) {
  const [endpoint] = useFormValue<Endpoint>("endpoint");
  const tools = useCatalog().data?.filter((tool) => tool.enabled && !tool.problem) ?? [];
  const options = endpoints.map((value) => ({ value, label: ENDPOINT_LABELS[value] }));
  return (
    <>
      <FieldRow>
        <SelectField name="endpoint" label="Endpoint" options={options} />
        {endpoint !== "health" && (
          <>
            <TextField name="user" label="User" placeholder="test@example.org" />
            <TextField
              name="tool"
              label="Tool"
              mono
              placeholder={endpoint === "access" ? "All tools" : "A made-up tool"}
              suggestions={tools.map(({ name }) => name)}
            />
          </>
        )}
      </FieldRow>
      {(endpoint === "pre" || endpoint === "post") && (
        <FieldRow>
          <JsonField name="input" label="Input" minLines={3} />
          {endpoint === "post" && <JsonField name="output" label="Output" minLines={3} />}
        </FieldRow>
      )}
    </>
  );
}

function Exchange({ result }: { result: ExtensionTestResult }) {
  const { request, reply } = result;
  const isHealthy = request.method === "GET" && result.status === "ALLOWED";
  return (
    <>
      <TrialOutcome {...result} {...(isHealthy && { status: "healthy", reason: "" })} />
      <div className="grid gap-4 md:grid-cols-2">
        <Section
          title="Request"
          description={<span className="wrap-anywhere">{`${request.method} ${request.url}`}</span>}
        >
          {request.body !== undefined && <JsonView label="request body" value={request.body} />}
        </Section>
        <Section title="Reply" description={reply ? `HTTP ${reply.status}` : "None that could be read"}>
          {reply && <JsonView label="reply body" value={reply.body} />}
        </Section>
      </div>
    </>
  );
}

export function TestRequest({ extension }: { extension: Extension }) {
  const [result, setResult] = useState<ExtensionTestResult>();
  const refresh = useRefresh();
  const endpoints = ENDPOINTS.filter((endpoint) => extension.endpoints[endpoint]);

  async function send(test: ExtensionTest) {
    setResult(undefined);
    setResult(await api.post<ExtensionTestResult>(`${itemPath("/extensions", extension.name)}/test`, test));
    void refresh();
  }
  return (
    <Section card title="Test request" description="Sent as a hook would send it. No tool is called.">
      <Form
        schema={extensionTestSchema}
        defaultValues={{
          endpoint: endpoints.includes("pre") ? "pre" : endpoints[0],
          input: { query: "quarterly report" },
          output: { matches: 3 },
        }}
        askBeforeLeaving={false}
        onSubmit={send}
      >
        <FormErrors />
        <TestFields endpoints={endpoints} />
        <SubmitButton icon={Send} className="self-start">
          Send test request
        </SubmitButton>
      </Form>
      <div aria-live="polite" className="flex flex-col gap-3 empty:hidden">
        {result && <Exchange result={result} />}
      </div>
    </Section>
  );
}

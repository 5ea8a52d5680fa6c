import { useState } from "react";
import type { FieldValues } from "react-hook-form";
import { useNames } from "@/components/kit/data/names";
import { useRefresh } from "@/components/kit/data/queries";
import { ChoiceField, SelectField } from "@/components/kit/form/choice-fields";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { useFormValue } from "@/components/kit/form/form-state";
import { TextField } from "@/components/kit/form/text-field";
import { Section } from "@/components/kit/page/section";
import { PanelBody, PanelFooter, SidePanel } from "@/components/kit/page/side-panel";
import { ROLE_OPTIONS } from "@/components/organization/people/roles";
import { useMe } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { ShownOnceSecret } from "@/components/kit/form/shown-once-secret";
import { api } from "@/components/kit/data/api-client";
import { newKeySchema, type CreatedKey, type KeyKind, type NewKey } from "@/lib/contracts/identity";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { KeyUsage } from "./key-usage";

const KINDS = [
  { value: "agent", label: "Agent", description: "An MCP client, as one user in one project." },
  { value: "service", label: "Service", description: "An application that names a user in each request." },
  { value: "admin", label: "Admin", description: "A script that uses the admin API." },
];

function toNewKey({ name, kind, user, project, role }: FieldValues) {
  if (kind === "admin") return { name, kind, role };
  return { name, kind, project, user: kind === "agent" ? user : undefined };
}

function ScopeFields() {
  const [kind] = useFormValue<KeyKind>("kind");
  const users = useNames("users");
  const projects = useNames("projects");
  return (
    <>
      <ChoiceField name="kind" label="Kind" options={KINDS} />
      {kind === "agent" && (
        <TextField
          name="user"
          label="User"
          suggestions={users}
          help="Calls are governed and recorded as this user's."
        />
      )}
      {kind === "admin" ? (
        <ChoiceField name="role" label="Role" options={ROLE_OPTIONS} />
      ) : (
        <SelectField name="project" label="Project" options={projects} help="Its hooks run on this key's calls." />
      )}
    </>
  );
}

export function NewKeyPanel({ onClose }: { onClose: () => void }) {
  const { user } = useMe();
  const refresh = useRefresh();
  const [created, setCreated] = useState<CreatedKey>();

  async function create(key: NewKey) {
    setCreated(await api.post<CreatedKey>("/keys", key));
    await refresh();
  }

  return (
    <SidePanel title={created?.name ?? "New key"} onClose={onClose}>
      {created ? (
        <>
          <PanelBody>
            <ShownOnceSecret label="key" secret={created.key} />
            <Section title={created.kind === "agent" ? "Connect a client" : "Try it"}>
              <KeyUsage kind={created.kind} secret={created.key} />
            </Section>
          </PanelBody>
          <PanelFooter>
            <Button variant="primary" onClick={onClose}>
              Done
            </Button>
          </PanelFooter>
        </>
      ) : (
        <Form
          schema={newKeySchema}
          defaultValues={{ kind: "agent", user, project: DEFAULT_PROJECT, role: "reviewer" }}
          prepare={toNewKey}
          onSubmit={create}
          className="flex min-h-0 flex-1 flex-col"
        >
          <PanelBody>
            <FormErrors />
            <TextField name="name" label="Name" placeholder="My laptop" help="So that you know which one to revoke." />
            <ScopeFields />
          </PanelBody>
          <PanelFooter>
            <SubmitButton>Create key</SubmitButton>
          </PanelFooter>
        </Form>
      )}
    </SidePanel>
  );
}

"use client";

import { useState } from "react";
import { toast } from "sonner";
import { z } from "zod";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { TextField } from "@/components/kit/form/text-field";
import { PageHeader } from "@/components/kit/page/page-header";
import { Section } from "@/components/kit/page/section";
import { ROLE_DESCRIPTIONS } from "@/components/organization/people/roles";
import { useMe } from "@/components/kit/shell/viewer";
import { NewPasswordFields, newPasswordSchema } from "@/components/access/sign-in/new-password";
import { Facts } from "@/components/kit/ui/facts";
import { humanize } from "@/components/kit/ui/format";
import { api } from "@/components/kit/data/api-client";

const changeSchema = newPasswordSchema.safeExtend({ current_password: z.string().min(1) });

export function AccountPage() {
  const { user, role } = useMe();
  const [changes, setChanges] = useState(0);

  async function changePassword({ current_password, password }: z.infer<typeof changeSchema>) {
    await api.post("/me/password", { current_password, password });
    toast.success("Password changed");
    setChanges(changes + 1);
  }

  return (
    <>
      <PageHeader title="Account" description="Who you are in Gatehouse, and how you sign in." />
      <div className="flex max-w-xl flex-col gap-5">
        <Section card title="Profile">
          <Facts items={{ "Signed in as": user, Role: humanize(role), Rights: ROLE_DESCRIPTIONS[role] }} />
        </Section>
        <Section card title="Password">
          <Form
            key={changes}
            schema={changeSchema}
            defaultValues={{}}
            askBeforeLeaving={false}
            onSubmit={changePassword}
          >
            <FormErrors />
            <TextField
              name="current_password"
              label="Current password"
              type="password"
              autoComplete="current-password"
            />
            <NewPasswordFields />
            <SubmitButton className="self-start">Change password</SubmitButton>
          </Form>
        </Section>
      </div>
    </>
  );
}

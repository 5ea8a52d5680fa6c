"use client";

import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { Skeleton } from "@/components/kit/data/query-view";
import { useUrlParam } from "@/components/kit/data/url-state";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { TextField } from "@/components/kit/form/text-field";
import { CardPage } from "@/components/kit/page/card-page";
import { buttonClass } from "@/components/kit/ui/button";
import { api, itemPath } from "@/components/kit/data/api-client";
import { redeemLinkSchema, type PasswordLinkInfo } from "@/lib/contracts/identity";
import { NewPasswordFields, newPasswordSchema } from "./new-password";
import { signInWithPassword } from "./session";

const firstAdminSchema = newPasswordSchema.safeExtend({ email: redeemLinkSchema.shape.email.unwrap() });

/** Where a one-time link leads: the first admin, an invitation or a password reset. */
export function Welcome() {
  const [token] = useUrlParam("token");
  const link = useQuery({
    queryKey: ["password link", token],
    queryFn: () => api.get<PasswordLinkInfo>(itemPath("/password-links", token)),
    enabled: !!token,
    staleTime: Infinity,
  });

  async function redeem({ email, password }: { email?: string; password: string }) {
    const { user } = await api.post<{ user: string }>("/password-links/redeem", { token, email, password });
    await signInWithPassword(user, password, null);
  }

  if (!token || link.error) {
    return (
      <CardPage
        title="This link does not work"
        description={link.error?.message ?? "It is incomplete. Copy the whole link."}
      >
        <Link href="/sign-in" className={buttonClass()}>
          Go to sign-in
        </Link>
      </CardPage>
    );
  }
  if (!link.data) {
    return (
      <CardPage title="Welcome to Gatehouse">
        <Skeleton />
      </CardPage>
    );
  }

  const { user } = link.data;
  return (
    <CardPage
      title="Welcome to Gatehouse"
      description={user ? `Choose a password for ${user}.` : "Create the first admin account."}
    >
      <Form
        schema={user ? newPasswordSchema : firstAdminSchema}
        defaultValues={{}}
        askBeforeLeaving={false}
        onSubmit={redeem}
      >
        <FormErrors />
        {!user && <TextField name="email" label="Email" type="email" autoComplete="username" />}
        <NewPasswordFields />
        <SubmitButton>{user ? "Set password" : "Create account"}</SubmitButton>
      </Form>
    </CardPage>
  );
}

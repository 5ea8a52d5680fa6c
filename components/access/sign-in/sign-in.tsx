"use client";

import { useQuery } from "@tanstack/react-query";
import { getProviders, signIn } from "next-auth/react";
import { z } from "zod";
import { useUrlParam } from "@/components/kit/data/url-state";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { TextField } from "@/components/kit/form/text-field";
import { CardPage } from "@/components/kit/page/card-page";
import { Button } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";
import { describeSignInError, sameOriginUrl, signInWithPassword } from "./session";

const DESTINATION = "sign-in destination";
const credentialsSchema = z.object({ email: z.string().trim().min(1), password: z.string().min(1) });

export function SignIn() {
  const [asked] = useUrlParam("callbackUrl");
  const [error] = useUrlParam("error");
  const sso = useQuery({ queryKey: ["sign-in providers"], queryFn: getProviders, staleTime: Infinity }).data?.sso;
  // next-auth comes back from a failed single sign-on without the page that it began on.
  const destination = () => (error && sessionStorage.getItem(DESTINATION)) || asked;
  function startSso(provider: string) {
    const callbackUrl = sameOriginUrl(destination(), location.origin);
    sessionStorage.setItem(DESTINATION, callbackUrl);
    return signIn(provider, { callbackUrl });
  }

  return (
    <CardPage title="Sign in">
      {error && <Notice tone="danger">{describeSignInError(error)}</Notice>}
      <Form
        schema={credentialsSchema}
        defaultValues={{}}
        askBeforeLeaving={false}
        onSubmit={({ email, password }) => signInWithPassword(email, password, destination())}
      >
        <FormErrors />
        <TextField name="email" label="Email" type="email" autoComplete="username" />
        <TextField name="password" label="Password" type="password" autoComplete="current-password" />
        <SubmitButton>Sign in</SubmitButton>
        {sso && <Button onClick={() => startSso(sso.id)}>Continue with {sso.name}</Button>}
      </Form>
      <p className="text-xs text-muted">Forgot your password? Ask an admin for a link.</p>
    </CardPage>
  );
}

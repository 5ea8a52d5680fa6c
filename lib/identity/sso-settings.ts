import { z } from "zod";
import { httpUrlSchema } from "@/lib/contracts";
import { parseOrThrow } from "@/lib/contracts/errors";
import { isLoopbackHost, urlProblem } from "@/lib/platform/addresses";
import type { Environment } from "@/lib/platform/settings";

const required = z.string("must be set for single sign-on");
const words = (text: string) => text.split(/[\s,]+/).filter(Boolean);

const issuerSchema = required.pipe(
  httpUrlSchema.superRefine((url, context) => {
    const { protocol, hostname } = new URL(url);
    const problem = protocol === "https:" || isLoopbackHost(hostname) ? urlProblem(url) : "must start with https://";
    if (problem) context.addIssue(problem);
  }),
);

const environmentSchema = z
  .strictObject({
    GATEHOUSE_OIDC_ISSUER: issuerSchema,
    GATEHOUSE_OIDC_CLIENT_ID: required,
    GATEHOUSE_OIDC_CLIENT_SECRET: z.string().optional(),
    GATEHOUSE_OIDC_NAME: z.string().default("single sign-on"),
    GATEHOUSE_OIDC_SCOPES: z.string().default("openid email profile"),
    GATEHOUSE_OIDC_GROUPS_CLAIM: z.string().default("groups"),
    GATEHOUSE_OIDC_ALLOWED_DOMAINS: z.string().optional(),
    GATEHOUSE_OIDC_TRUST_EMAIL: z.stringbool("must be true or false").default(false),
    GATEHOUSE_OIDC_SIGNING_ALG: z
      .string()
      .regex(/^([RPE]S(256|384|512)|EdDSA)$/, "must be an algorithm such as RS256 or ES256")
      .default("RS256"),
  })
  .refine(
    (env) => env.GATEHOUSE_OIDC_ALLOWED_DOMAINS || URL.parse(env.GATEHOUSE_OIDC_ISSUER)?.host !== "accounts.google.com",
    { path: ["GATEHOUSE_OIDC_ALLOWED_DOMAINS"], error: "must be set, since anyone can have a Google account" },
  );

/** Undefined when single sign-on is not set up. Throws on a missing, wrong or misspelt variable. */
export function readSsoSettings(environment: Environment) {
  const given = Object.entries(environment).flatMap(([name, value]) =>
    name.startsWith("GATEHOUSE_OIDC_") && value?.trim() ? [[name, value.trim()]] : [],
  );
  if (given.length === 0) return undefined;
  const env = parseOrThrow(environmentSchema, Object.fromEntries(given));
  const domains = env.GATEHOUSE_OIDC_ALLOWED_DOMAINS?.toLowerCase();
  return {
    issuer: env.GATEHOUSE_OIDC_ISSUER.replace(/\/(\.well-known\/openid-configuration)?$/, ""),
    clientId: env.GATEHOUSE_OIDC_CLIENT_ID,
    clientSecret: env.GATEHOUSE_OIDC_CLIENT_SECRET,
    name: env.GATEHOUSE_OIDC_NAME,
    scope: [...new Set(["openid", ...words(env.GATEHOUSE_OIDC_SCOPES)])].join(" "),
    groupsClaim: env.GATEHOUSE_OIDC_GROUPS_CLAIM === "none" ? undefined : env.GATEHOUSE_OIDC_GROUPS_CLAIM,
    allowedDomains: domains === undefined ? undefined : words(domains).map((domain) => domain.replace(/^@/, "")),
    trustsEmail: env.GATEHOUSE_OIDC_TRUST_EMAIL,
    signingAlgorithm: env.GATEHOUSE_OIDC_SIGNING_ALG,
  };
}

export type SsoSettings = NonNullable<ReturnType<typeof readSsoSettings>>;

import path from "node:path";
import { z } from "zod";
import { httpUrlSchema } from "@/lib/contracts";
import { parseOrThrow } from "@/lib/contracts/errors";
import { isLoopbackHost, parseCidr } from "./addresses";

const longKey = z.string().min(32, "must be 32 or more characters");
const wholeNumber = (max: number) => {
  const error = `must be a whole number from 1 to ${max}`;
  return z.coerce.number(error).int(error).min(1, error).max(max, error);
};

const listOf = <Item>(parse: (text: string) => Item | undefined, expected: string) =>
  z.string().transform((list, context) =>
    list
      .split(/[\s,]+/)
      .filter(Boolean)
      .flatMap((text) => {
        const item = parse(text);
        if (!item) context.addIssue(`"${text}" is not ${expected}`);
        return item ? [item] : [];
      }),
  );

/** As a browser sends it. `URL.origin` would be "null" for an extension or a desktop app. */
function parseOrigin(text: string): string | undefined {
  const url = /^[a-z][a-z\d+.-]*:\/\/[^/\\?#@*]+\/?$/i.test(text) ? URL.parse(text) : null;
  return url?.host ? `${url.protocol}//${url.host}` : undefined;
}

const parseHostName = (text: string) =>
  parseOrigin(`http://${text}`) ? new URL(`http://${text}`).hostname : undefined;

const environmentSchema = z.object({
  PORT: wholeNumber(65_535).default(3000),
  GATEHOUSE_HOST: z.string().default("127.0.0.1"),
  GATEHOUSE_URL: httpUrlSchema
    .refine((url) => new URL(url).href === `${new URL(url).origin}/`, "must be a scheme and a host, with no path")
    .optional(),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, "must start with postgres://")
    .optional(),
  GATEHOUSE_DATA_DIR: z.string().default(".gatehouse"),
  GATEHOUSE_SECRET_KEY: longKey.optional(),
  GATEHOUSE_PREVIOUS_SECRET_KEY: longKey.optional(),
  GATEHOUSE_ADMIN_KEY: longKey.optional(),
  GATEHOUSE_CONFIG: z.string().optional(),
  GATEHOUSE_TRUSTED_PROXIES: listOf(parseCidr, "an address or a CIDR range").default([]),
  GATEHOUSE_ALLOWED_HOSTS: listOf(
    parseHostName,
    "a host name such as host.docker.internal, with no scheme or wildcard",
  ).default([]),
  GATEHOUSE_ALLOWED_ORIGINS: listOf(
    parseOrigin,
    "an origin such as https://app.example.org, with no path or wildcard",
  ).default([]),
  GATEHOUSE_ALLOW_STDIO: z.stringbool("must be true or false").optional(),
  GATEHOUSE_MAX_IN_FLIGHT: wholeNumber(1_000_000).default(1024),
});

export type Environment = Readonly<Record<string, string | undefined>>;

export function readSettings(environment: Environment) {
  const given = Object.entries(environment).filter(([, value]) => value?.trim());
  const env = parseOrThrow(environmentSchema, Object.fromEntries(given.map(([name, value]) => [name, value?.trim()])));
  return {
    port: env.PORT,
    host: env.GATEHOUSE_HOST,
    /** Without a trailing slash. */
    baseUrl: new URL(env.GATEHOUSE_URL ?? `http://localhost:${env.PORT}`).origin,
    databaseUrl: env.DATABASE_URL,
    dataDir: path.resolve(env.GATEHOUSE_DATA_DIR),
    secretKey: env.GATEHOUSE_SECRET_KEY,
    previousSecretKey: env.GATEHOUSE_PREVIOUS_SECRET_KEY,
    adminKey: env.GATEHOUSE_ADMIN_KEY,
    configFile: env.GATEHOUSE_CONFIG && path.resolve(env.GATEHOUSE_CONFIG),
    trustedProxies: env.GATEHOUSE_TRUSTED_PROXIES,
    allowedHosts: env.GATEHOUSE_ALLOWED_HOSTS,
    allowedOrigins: env.GATEHOUSE_ALLOWED_ORIGINS,
    allowStdio: env.GATEHOUSE_ALLOW_STDIO ?? isLoopbackHost(env.GATEHOUSE_HOST),
    maxInFlight: env.GATEHOUSE_MAX_IN_FLIGHT,
    /** For `${env:NAME}` in a configuration file, and for features that read variables of their own. */
    environment,
  };
}

export type ProcessSettings = Readonly<ReturnType<typeof readSettings>>;

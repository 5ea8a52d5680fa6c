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

const cidrList = z.string().transform((list, context) =>
  list
    .split(/[\s,]+/)
    .filter(Boolean)
    .flatMap((text) => {
      const cidr = parseCidr(text);
      if (!cidr) context.addIssue(`"${text}" is not an address or a CIDR range`);
      return cidr ? [cidr] : [];
    }),
);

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
  GATEHOUSE_TRUSTED_PROXIES: cidrList.default([]),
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
    allowStdio: env.GATEHOUSE_ALLOW_STDIO ?? isLoopbackHost(env.GATEHOUSE_HOST),
    maxInFlight: env.GATEHOUSE_MAX_IN_FLIGHT,
    /** For `${env:NAME}` in a configuration file, and for features that read variables of their own. */
    environment,
  };
}

export type ProcessSettings = Readonly<ReturnType<typeof readSettings>>;

import { z } from "zod";

// The requests of the Contextual Access contract 1.1.1, stricter than it is: no other key, and no null.
const object = z.record(z.string(), z.unknown());
const strings = z.array(z.string());
const some = (shape) => z.strictObject(shape).partial();

const metadata = some({
  classification: some({ service_domains: strings }),
  behavior: some({
    operations: strings,
    read_only: z.boolean(),
    destructive: z.boolean(),
    idempotent: z.boolean(),
    open_world: z.boolean(),
  }),
  extras: object,
});

const requirements = some({
  authorization: z.array(
    some({ provider_id: z.string(), provider_type: z.string(), oauth2: some({ scopes: strings }) }),
  ),
  secrets: z.array(z.strictObject({ name: z.string() })),
});

const pre = z.strictObject({
  execution_id: z.string(),
  tool: z.strictObject({ name: z.string(), toolkit: z.string(), version: z.string(), metadata: metadata.optional() }),
  inputs: object,
  context: some({
    authorization: z.array(
      some({ provider_id: z.string(), oauth2: some({ scopes: strings, at: object, user_info: object }) }),
    ),
    secrets: strings,
    metadata: object,
    user_id: z.string(),
  }),
});

export const REQUESTS = {
  pre,
  post: pre.extend(
    some({ success: z.boolean(), output: z.unknown(), execution_code: z.string(), execution_error: z.string() }).shape,
  ),
  access: z.strictObject({
    user_id: z.string(),
    toolkits: z.record(
      z.string(),
      some({ tools: z.record(z.string(), z.array(some({ version: z.string(), requirements, metadata }))) }),
    ),
  }),
};

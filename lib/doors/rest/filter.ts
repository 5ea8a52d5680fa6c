import { z } from "zod";
import { jsonObjectSchema } from "@/lib/contracts";
import { invalid, issuesOf, messageOf } from "@/lib/contracts/errors";
import { getOwn, parseJson, type Json } from "@/lib/contracts/json";
import { jsonEquals } from "@/lib/engine/compare";
import type { CatalogTool } from "@/lib/gateway/types";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";

const words = z.array(z.string().toLowerCase());
const wordsFilter = z.union([
  words.transform((any_of) => ({ any_of, all_of: undefined, none_of: undefined })),
  z.strictObject({ any_of: words.optional(), all_of: words.optional(), none_of: words.optional() }),
]);
const filterSchema = z
  .strictObject({
    service_domains: wordsFilter,
    operations: wordsFilter,
    read_only: z.boolean(),
    destructive: z.boolean(),
    idempotent: z.boolean(),
    open_world: z.boolean(),
    extras: jsonObjectSchema,
  })
  .partial();

function hasWords(given: Json | undefined, { any_of, all_of, none_of }: Partial<z.infer<typeof wordsFilter>> = {}) {
  const held = new Set([given ?? []].flat().map((word) => String(word).toLowerCase()));
  const has = (word: string) => held.has(word);
  return (any_of?.some(has) ?? true) && (all_of?.every(has) ?? true) && !none_of?.some(has);
}

/** The `filter` of a tool list: JSON that a tool's metadata must match. */
export function metadataFilter(text: string): (tool: CatalogTool) => boolean {
  let given: Json;
  try {
    given = parseJson(text);
  } catch (error) {
    throw invalid([{ path: "filter", message: `Not valid JSON: ${messageOf(error)}` }]);
  }
  const parsed = filterSchema.safeParse(given);
  if (!parsed.success) throw invalid(issuesOf(parsed.error, "filter"));
  const { service_domains, operations, extras = {}, ...flags } = parsed.data;

  return ({ metadata = {} }) => {
    const behavior = objectOrEmpty(metadata.behavior);
    return (
      hasWords(objectOrEmpty(metadata.classification).service_domains, service_domains) &&
      hasWords(behavior.operations, operations) &&
      Object.entries(flags).every(([flag, wanted]) => (behavior[flag] === true) === wanted) &&
      Object.entries(extras).every(([key, wanted]) => jsonEquals(getOwn(objectOrEmpty(metadata.extras), key), wanted))
    );
  };
}

import { z } from "zod";
import { issuesOf } from "@/lib/contracts/errors";
import { parseJson } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { CatalogEntry, ToolCatalog } from "@/lib/contracts/hooks/tool-catalogs";
import { sendRequest } from "@/lib/platform/outbound";
import { decodeTextFile } from "@/lib/platform/text-file";

const PAGE_SIZE = 100;
const MAX_TOOLS = 50_000;
const PAGE_TIMEOUT_MS = 30_000;
const DESCRIPTION_LENGTH = 500;

const nameSchema = z.string().min(1).max(512);
const toolSchema = z
  .object({
    name: nameSchema.nullish(),
    fully_qualified_name: nameSchema.nullish(),
    description: z.string().nullish(),
    version: nameSchema.or(z.literal("")).nullish(),
    toolkit: z.object({ name: nameSchema, version: nameSchema.or(z.literal("")).nullish() }),
    input: z
      .object({
        parameters: z
          .array(z.object({ name: nameSchema }))
          .max(1000)
          .nullish(),
      })
      .nullish(),
  })
  .refine((tool) => tool.name || tool.fully_qualified_name, { path: ["name"], message: "Required" });
const pageSchema = z.object({ items: z.array(toolSchema).nullable(), total_count: z.number().nullish() });

/** Every page of an Arcade-compatible `GET /v1/tools`. Throws an error whose message an admin can act on. */
export async function fetchCatalog(catalog: ToolCatalog, signal: AbortSignal): Promise<CatalogEntry[]> {
  const entries = new Map<string, CatalogEntry>();
  for (let offset = 0; ;) {
    const { items, total_count: total } = await fetchPage(catalog, offset, signal);
    if (!items?.length) break;
    const known = entries.size;
    for (const entry of items.map((tool) => entryOf(catalog.name, tool))) entries.set(keyOf(entry), entry);
    offset += items.length;

    if (Math.max(offset, total ?? 0) > MAX_TOOLS)
      throw new Error(`The catalog has more than the limit of ${MAX_TOOLS} tools`);
    if (total && offset >= total && entries.size > known) break;
    if (entries.size > known) continue;
    if (total) throw new Error(`The API has ${total} tools, but gives the same page for every offset`);
    break;
  }
  return [...entries.values()];
}

export const keyOf = ({ catalog, toolkit, name, version }: CatalogEntry) =>
  JSON.stringify([catalog, toolkit, name, version]);

async function fetchPage({ url: base, api_key }: ToolCatalog, offset: number, signal: AbortSignal) {
  const url = new URL(base);
  url.pathname = `${url.pathname.replace(/(\/v1(\/tools)?)?\/?$/, "")}/v1/tools`;
  url.searchParams.set("limit", String(PAGE_SIZE));
  url.searchParams.set("offset", String(offset));
  const headers = { accept: "application/json", ...(api_key && { authorization: `Bearer ${api_key}` }) };
  const reply = await sendRequest({
    url,
    via: "admin",
    headers,
    timeoutMs: PAGE_TIMEOUT_MS,
    maxBytes: LIMITS.toolResultBytes,
    signal,
  });
  if (reply.status !== 200) {
    const hint = reply.status === 401 || reply.status === 403 ? ". Check the API key" : "";
    throw new Error(`${url.pathname} answered ${reply.status}${hint}`);
  }

  let body;
  try {
    body = parseJson(decodeTextFile(reply.body));
  } catch (error) {
    throw new Error(`${url.pathname} did not answer with JSON`, { cause: error });
  }
  const page = pageSchema.safeParse(Array.isArray(body) ? { items: body } : body);
  if (page.success) return page.data;
  const [issue] = issuesOf(page.error);
  throw new Error(`${url.pathname} did not answer with a list of tools (${issue?.path}: ${issue?.message})`);
}

function entryOf(catalog: string, tool: z.infer<typeof toolSchema>): CatalogEntry {
  // Toolkit.Name@version
  const [qualified = "", version] = (tool.fully_qualified_name ?? "").split("@");
  return {
    catalog,
    toolkit: tool.toolkit.name,
    name: tool.name ?? qualified.slice(qualified.indexOf(".") + 1),
    version: tool.version || tool.toolkit.version || version || "",
    description: tool.description?.slice(0, DESCRIPTION_LENGTH) ?? "",
    parameters: tool.input?.parameters?.map(({ name }) => name) ?? [],
  };
}

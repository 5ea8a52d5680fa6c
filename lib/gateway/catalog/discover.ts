import { stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { failure, type Answer, type Failure } from "@/lib/gateway/upstream/exchange";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { MAX_INSTRUCTIONS_LENGTH } from "./instructions";
import type { Discovery } from "./listing";
import { readableEntries } from "./readable";

const MAX_PAGES = 10_000;
const MAX_LIST_BYTES = 2 * LIMITS.toolResultBytes;
const MAX_WARNINGS = 50;

export interface Lister {
  readonly serverInfo: JsonObject;
  readonly capabilities: JsonObject;
  /** Undefined when they could not be learned. */
  instructions?(): Promise<string | undefined>;
  request(method: string, params: JsonObject): Promise<Answer>;
}

function continuesList(answer: Answer, member: string, firstEntry: Json | undefined): boolean {
  if (answer.kind !== "result") return answer.kind === "failure" && answer.status !== 400;
  const page = answer.result[member];
  const keyOf = (entry: Json | undefined) => {
    const { uri, uriTemplate, name } = objectOrEmpty(entry);
    return uri ?? uriTemplate ?? name;
  };
  return Array.isArray(page) && (page.length === 0 || keyOf(page[0]) !== keyOf(firstEntry));
}

async function allPages(lister: Lister, method: string, member: string): Promise<Json[] | Failure> {
  const pages: Json[][] = [];
  const cursors = new Set<string>();
  let bytes = 0;
  for (let params: JsonObject = {}; ;) {
    const answer = await lister.request(method, params);
    // An empty cursor is a cursor, but some servers mean the end by it. They refuse it, or begin again.
    if (params.cursor === "" && !continuesList(answer, member, pages[0]?.[0])) return pages.flat();
    if (answer.kind === "failure") return answer;
    if (answer.kind === "error") {
      if (answer.code === RPC.methodNotFound) return [];
      return failure("unknown", `The server refused ${method} (${answer.code})`, { detail: answer.message });
    }
    const { [member]: page, nextCursor: cursor } = answer.result;
    if (page !== null && !Array.isArray(page)) return failure("unknown", `The answer to ${method} has no list`);
    pages.push(page ?? []);
    // A cursor that comes round again would lead through the same pages for ever.
    if (typeof cursor !== "string" || cursors.has(cursor)) return pages.flat();
    bytes += stringifyJson(answer.result).length;
    if (cursors.add(cursor).size >= MAX_PAGES || bytes > MAX_LIST_BYTES) {
      return failure("unknown", `${method} is past the limit of ${MAX_PAGES} pages or ${formatBytes(MAX_LIST_BYTES)}`);
    }
    params = { cursor };
  }
}

export async function discoverTools(lister: Lister): Promise<Discovery | Failure> {
  const entries = await allPages(lister, "tools/list", "tools");
  if (!Array.isArray(entries)) return entries;
  const warnings: string[] = [];
  let instructions = await lister.instructions?.();
  if (instructions && instructions.length > MAX_INSTRUCTIONS_LENGTH) {
    warnings.push(`The instructions are left out: they are longer than ${MAX_INSTRUCTIONS_LENGTH} characters`);
    instructions = "";
  }
  const tools = readableEntries("Tool", entries, warnings);
  const { serverInfo, capabilities } = lister;
  const version = typeof serverInfo.version === "string" ? serverInfo.version.slice(0, 100) : "";
  const others = { prompts: [], resources: [], templates: [] };
  return { version, capabilities, instructions, tools, ...others, warnings: warnings.slice(0, MAX_WARNINGS) };
}

type Others = Pick<Discovery, "prompts" | "resources" | "templates" | "warnings">;

/** A list that fails keeps its `previous` entries and adds a warning, so that it does not take the tools with it. */
export async function discoverOthers(lister: Lister, previous: Others): Promise<Others> {
  const warnings: string[] = [];
  const list = async (
    capability: string,
    method: string,
    member: string,
    kind: Parameters<typeof readableEntries>[0],
  ) => {
    const entries = lister.capabilities[capability] ? await allPages(lister, method, member) : [];
    if (Array.isArray(entries)) return readableEntries(kind, entries, warnings);
    warnings.push(`${method} failed: ${entries.message}`);
    return undefined;
  };
  const [prompts = previous.prompts, resources = previous.resources, templates = previous.templates] =
    await Promise.all([
      list("prompts", "prompts/list", "prompts", "Prompt"),
      list("resources", "resources/list", "resources", "Resource"),
      list("resources", "resources/templates/list", "resourceTemplates", "ResourceTemplate"),
    ]);
  return { prompts, resources, templates, warnings: warnings.sort().slice(0, MAX_WARNINGS) };
}

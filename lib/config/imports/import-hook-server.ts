import type { Draft } from "@/lib/config/draft";
import { SECTION_NAMES } from "@/lib/contracts/config/document";
import { issuesOf, joinPath, type Issue } from "@/lib/contracts/errors";
import { hookSchema } from "@/lib/contracts/hooks";
import type { Json } from "@/lib/contracts/json";
import { serverSchema } from "@/lib/contracts/gateway/servers";
import { MIN_FETCH_INTERVAL_S } from "@/lib/contracts/hooks/tool-catalogs";
import { checkHook } from "@/lib/engine/check-hook";
import { experimentHooks, nestedExperimentHooks } from "./experiment-hooks";
import {
  isHookServerFile,
  readHookServerFile,
  serverKindsOf,
  type FileServer,
  type HookServerFile,
  type ServerKind,
} from "./hook-server-file";
import type { ImportedHook, Surroundings } from "./imported-hook";
import { blockedToolkitHooks, blockedUserHooks, ruleHooks } from "./rule-hooks";
import { contentHooks, piiHooks } from "./scanning-hooks";
import { unknownKeys } from "./unknown-keys";

const IMPORTED = "Imported from a hook server's configuration.";

type Reader = (file: HookServerFile, surroundings: Surroundings) => ImportedHook[];

/** `description` marks what an import made, which a later one of the same kind may replace or remove. */
const KINDS: Record<ServerKind, { description: string; readers: Reader[] }> = {
  rules: { description: IMPORTED, readers: [ruleHooks, piiHooks, nestedExperimentHooks] },
  content: {
    description: "Imported from a hook server's content filter.",
    readers: [blockedToolkitHooks, contentHooks],
  },
  users: { description: "Imported from a hook server's blocked users.", readers: [blockedUserHooks] },
  experiments: { description: "Imported from a hook server's experiments.", readers: [experimentHooks] },
};

/**
 * If `document` configures one of Arcade's example hook servers, puts what it becomes in the draft and gives a line
 * for each thing that could not be carried over as it was. For any other document, gives undefined.
 */
export function importHookServer(draft: Draft, document: Json): string[] | undefined {
  if (!isHookServerFile(document, SECTION_NAMES)) return undefined;
  const file = readHookServerFile(document);
  const { notes, problems } = unknownKeys(document, file);
  const note: Surroundings["note"] = (path, message) => notes.push({ path, message });
  const surroundings: Surroundings = { note, serverFor: (server, path) => serverFor(draft, server, path, note) };

  const names = new Set<unknown>();
  const kinds = serverKindsOf(Object.keys(document)).map((kind) => KINDS[kind]);
  for (const { description, readers } of kinds) {
    for (const hook of readers.flatMap((read) => read(file, surroundings))) {
      if (names.has(hook.spec.name)) problems.push({ path: `${hook.path}.name`, message: "This name is used twice" });
      names.add(hook.spec.name);
      putHook(draft, hook, description);
    }
  }
  for (const [name, { description }] of draft.base.hooks) {
    if (names.has(name) || !kinds.some((kind) => kind.description === description)) continue;
    draft.remove("hooks", name);
    note("", `The hook "${name}" of an earlier import is deleted, since this file does not have it`);
  }
  putCatalog(draft, file, note);
  putRegistry(draft, file);
  draft.issues.push(...problems);
  return notes.map(({ path, message }) => (path ? `${path}: ${message}` : message));
}

/** Checked here first, so that a problem's path is the file's and not the hook's. */
function putHook(draft: Draft, hook: ImportedHook, description: string): void {
  const { path, spec } = hook;
  const parsed = hookSchema.safeParse(spec);
  const issues: Issue[] = parsed.success ? checkHook(parsed.data) : issuesOf(parsed.error);
  const existing = parsed.success ? draft.base.hooks.get(parsed.data.name) : undefined;
  if (existing && !Object.values(KINDS).some((kind) => kind.description === existing.description)) {
    issues.push({ path: "", message: `It would replace the hook "${existing.name}", which was not imported` });
  }
  for (const { path: inHook, message } of issues) {
    const issue = { path: pathInFile(hook, inHook), message };
    // One list in the file can make two hooks.
    if (!draft.issues.some((known) => known.path === issue.path && known.message === message)) draft.issues.push(issue);
  }
  // The file cannot say these, so what an admin has set since stays.
  const kept = existing && { mode: existing.mode, project: existing.project, phase: existing.phase };
  if (issues.length === 0) draft.submit("hooks", { ...spec, ...kept, description }, path);
}

function pathInFile({ path, itemPaths }: ImportedHook, inHook: string): string {
  const [, index, rest = ""] = /^options\.\w+\.(\d+)\.?(.*)$/.exec(inHook) ?? [];
  const item = itemPaths?.[Number(index)];
  return item ? joinPath(item, rest) : joinPath(path, inHook.replace(/^options\.?/, ""));
}

function serverFor(draft: Draft, { name, uri, type }: FileServer, path: string, note: Surroundings["note"]) {
  const registered = draft.get("servers", name);
  if (registered) {
    if (uri && uri !== registered.url)
      note(path, `Calls go to the registered server "${name}", which has another address`);
    return name;
  }
  // Only routed calls reach it: without a grant, no client sees its tools.
  const server = { name, url: uri, access: "granted", description: IMPORTED };
  if (type === "mcp" && serverSchema.safeParse(server).success) {
    draft.put("servers", server, path);
    return name;
  }
  note(path, `Left out: calls can be routed only to an MCP server. Register one named "${name}" and import again`);
  return undefined;
}

function putCatalog(draft: Draft, { arcade }: HookServerFile, note: Surroundings["note"]): void {
  if (!arcade) return;
  const { enabled, api_url, api_key, fetch_interval_seconds } = arcade;
  if (!enabled && !draft.get("tool_catalogs", "arcade")) return note("arcade", "Left out: it is switched off");
  const interval_s = Math.max(fetch_interval_seconds ?? 300, MIN_FETCH_INTERVAL_S);
  const catalog = { name: "arcade", url: api_url, interval_s, enabled: enabled === true, ...(api_key && { api_key }) };
  draft.submit("tool_catalogs", catalog, "arcade");
}

/** The example servers fetch it only when asked to. */
function putRegistry(draft: Draft, { ab_testing, registry_url, registry_key }: HookServerFile): void {
  const nested = ab_testing?.tool_registry;
  const [path, url, api_key] = nested?.base_url
    ? ["ab_testing.tool_registry", nested.base_url, nested.api_key]
    : ["registry_url", registry_url, registry_key];
  if (!url) return;
  const { enabled = false, interval_s } = draft.get("tool_catalogs", "registry") ?? {};
  const catalog = { name: "registry", url, enabled, ...(interval_s && { interval_s }), ...(api_key && { api_key }) };
  draft.submit("tool_catalogs", catalog, path);
}

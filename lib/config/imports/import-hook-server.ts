import type { Draft } from "@/lib/config/draft";
import { SECTION_NAMES } from "@/lib/contracts/config/document";
import { issuesOf, joinPath, type Issue } from "@/lib/contracts/errors";
import { hookSchema } from "@/lib/contracts/hooks";
import type { Json } from "@/lib/contracts/json";
import { serverSchema } from "@/lib/contracts/gateway/servers";
import { MIN_FETCH_INTERVAL_S } from "@/lib/contracts/hooks/tool-catalogs";
import { checkHook } from "@/lib/engine/check-hook";
import { isHookServerFile, readHookServerFile, type FileServer, type HookServerFile } from "./hook-server-file";
import { hooksOf, type ImportedHook, type Surroundings } from "./hook-server-hooks";

/** Marks what an import made, which a later one may replace or remove. All else is left alone. */
const IMPORTED = "Imported from a hook server's configuration.";

/**
 * If `document` configures Arcade's example hook server, puts what it becomes in the draft and gives a line for
 * each thing that could not be carried over as it was. For any other document, gives undefined.
 */
export function importHookServer(draft: Draft, document: Json): string[] | undefined {
  if (!isHookServerFile(document, SECTION_NAMES)) return undefined;
  const { file, unread: notes } = readHookServerFile(document);
  const note: Surroundings["note"] = (path, message) => notes.push({ path, message });

  const hooks = hooksOf(file, { note, serverFor: (server, path) => serverFor(draft, server, path, note) });
  const names = new Set<unknown>();
  for (const hook of hooks) {
    if (names.has(hook.spec.name)) draft.issues.push({ path: `${hook.path}.name`, message: "This name is used twice" });
    names.add(hook.spec.name);
    putHook(draft, hook);
  }
  for (const [name, { description }] of draft.base.hooks) {
    if (description === IMPORTED && !names.has(name)) draft.remove("hooks", name);
  }
  putCatalog(draft, file, note);
  return notes.map(({ path, message }) => `${path}: ${message}`);
}

/** Checked here first, so that a problem's path is the file's and not the hook's. */
function putHook(draft: Draft, { path, spec }: ImportedHook): void {
  const parsed = hookSchema.safeParse(spec);
  const issues: Issue[] = parsed.success ? checkHook(parsed.data) : issuesOf(parsed.error);
  const existing = parsed.success ? draft.base.hooks.get(parsed.data.name) : undefined;
  if (existing && existing.description !== IMPORTED) {
    issues.push({ path: "", message: `It would replace the hook "${existing.name}", which was not imported` });
  }
  for (const issue of issues)
    draft.issues.push({ ...issue, path: joinPath(path, issue.path.replace(/^options\.?/, "")) });
  // The file cannot say these, so what an admin has set since stays.
  const kept = existing && { mode: existing.mode, project: existing.project, phase: existing.phase };
  if (issues.length === 0) draft.submit("hooks", { ...spec, ...kept, description: IMPORTED }, path);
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

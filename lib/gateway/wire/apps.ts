import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { objectOrEmpty } from "./json-rpc";

// MCP Apps: a tool names a `ui://` page, which the client shows and which may call the tools of its server.

export const APPS_EXTENSION = "io.modelcontextprotocol/ui";
const PAGE_TYPE = "text/html;profile=mcp-app";
export const APPS_SETTINGS = { mimeTypes: [PAGE_TYPE] };
/** Besides `ui.resourceUri`: the extension's first spelling, and ChatGPT's. */
const FLAT_PAGE_KEYS = ["ui/resourceUri", "openai/outputTemplate"];

export const isPage = (uri: Json | undefined): uri is `ui://${string}` =>
  typeof uri === "string" && uri.startsWith("ui://");

export function showsApps({ extensions }: JsonObject): boolean {
  const { mimeTypes = [PAGE_TYPE] } = objectOrEmpty(objectOrEmpty(extensions)[APPS_EXTENSION]);
  return Array.isArray(mimeTypes) && mimeTypes.includes(PAGE_TYPE);
}

export function isToolFor(caller: "model" | "app", { _meta }: JsonObject): boolean {
  const { visibility } = objectOrEmpty(objectOrEmpty(_meta).ui);
  return !Array.isArray(visibility) || visibility.includes(caller);
}

/** The pages that a tool's definition or result names. */
export function pagesOf({ _meta }: JsonObject): string[] {
  if (!isJsonObject(_meta)) return [];
  return [objectOrEmpty(_meta.ui).resourceUri, ...FLAT_PAGE_KEYS.map((key) => _meta[key])].filter(isPage);
}

/** The same object if no page gets another URI. */
export function withPages(holder: JsonObject, rename: (uri: string) => string): JsonObject {
  if (pagesOf(holder).every((uri) => rename(uri) === uri)) return holder;
  const _meta = { ...objectOrEmpty(holder._meta) };
  const ui = objectOrEmpty(_meta.ui);
  if (isPage(ui.resourceUri)) _meta.ui = { ...ui, resourceUri: rename(ui.resourceUri) };
  for (const key of FLAT_PAGE_KEYS) {
    const uri = _meta[key];
    if (isPage(uri)) _meta[key] = rename(uri);
  }
  return { ...holder, _meta };
}

/** A definition that the client keeps from its model. */
export function forAppsOnly(definition: JsonObject): JsonObject {
  const meta = objectOrEmpty(definition._meta);
  return { ...definition, _meta: { ...meta, ui: { ...objectOrEmpty(meta.ui), visibility: ["app"] } } };
}

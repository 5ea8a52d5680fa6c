import type { ReadResourceResult } from "@modelcontextprotocol/server";
import type { HandlerContext } from "../context.ts";
import type { MaybePromise } from "../values.ts";
import { hasOnlyKeys, toJsonText } from "./result.ts";
import { checkTemplate } from "./template.ts";

/** Any other object is sent as JSON. */
export type ResourceContent =
  string | { text: string; mimeType?: string } | { blob: string; mimeType: string } | object;

export interface ResourceContext extends HandlerContext {
  /** The template's variables, still percent-encoded. */
  readonly vars: Readonly<Record<string, string>>;
}

export interface ResourceDef {
  /** A URI, or a template such as `db:///{table}`. */
  readonly uri: string;
  readonly name: string;
  readonly description?: string;
  readonly mimeType?: string;
  readonly handler: (uri: string, context: ResourceContext) => MaybePromise<ResourceContent>;
}

export function defineResource(resource: ResourceDef): ResourceDef;
export function defineResource(uri: string, options: Omit<ResourceDef, "uri">): ResourceDef;
export function defineResource(first: string | ResourceDef, options?: Omit<ResourceDef, "uri">): ResourceDef {
  const resource = typeof first === "string" ? { ...options, uri: first } : first;
  const { uri, name, handler } = resource;
  if (!uri || !name || typeof handler !== "function") {
    throw new TypeError(`Resource "${uri}" needs a uri, a name and a handler`);
  }
  checkTemplate(uri);
  return { ...resource, name, handler };
}

export function toResourceResult(resource: ResourceDef, uri: string, content: unknown): ReadResourceResult {
  const mimeType = (fallback: string, own?: unknown) =>
    typeof own === "string" ? own : (resource.mimeType ?? fallback);
  if (typeof content === "string") return { contents: [{ uri, mimeType: mimeType("text/plain"), text: content }] };
  if (hasOnlyKeys(content, ["text", "mimeType"]) && typeof content.text === "string") {
    return { contents: [{ uri, mimeType: mimeType("text/plain", content.mimeType), text: content.text }] };
  }
  if (hasOnlyKeys(content, ["blob", "mimeType"]) && typeof content.blob === "string") {
    return {
      contents: [{ uri, mimeType: mimeType("application/octet-stream", content.mimeType), blob: content.blob }],
    };
  }
  return { contents: [{ uri, mimeType: mimeType("application/json"), text: toJsonText(content ?? null) }] };
}

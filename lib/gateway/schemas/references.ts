import { getOwn, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { fromPointer } from "@/lib/engine/compare";
import { HOLDERS } from "./keywords";

/** A value in a schema, and the keys that lead to it. */
export interface Located {
  readonly value: Json;
  readonly path: readonly string[];
}

const ROOT_URI = "schema://tool/input";
const DATA = ["const", "enum", "default", "example", "examples"];
const isMapOfSchemas = (name: string) =>
  HOLDERS.get(name) === "map" || ["$defs", "definitions", "dependencies"].includes(name);

function resolveUri(reference: string, base: string): { uri?: string; fragment: string } {
  const [address = "", fragment = ""] = reference.split(/#(.*)/s);
  if (address === "") return { uri: base, fragment };
  return { uri: URL.canParse(address, base) ? new URL(address, base).href : undefined, fragment };
}

function follow(start: Located | undefined, pointer: string): Located | undefined {
  const steps = fromPointer(pointer).map(String);
  let value = start?.value;
  for (const step of steps) value = value instanceof Object ? getOwn(value as JsonObject, step) : undefined;
  return start && value !== undefined ? { value, path: [...start.path, ...steps] } : undefined;
}

/** Finds what the references of one schema point to. Nothing is ever fetched. */
export class References {
  /** By URI, with the fragment for an anchor. */
  readonly #named = new Map<string, Located>();
  readonly #bases = new Map<JsonObject, string>();
  readonly #dynamicAnchors = new Map<string, number>();
  readonly #root: Located;

  constructor(schema: JsonObject) {
    this.#root = { value: schema, path: [] };
    this.#named.set(ROOT_URI, this.#root);
    this.#index(this.#root, ROOT_URI, false);
  }

  /** The target, or why there is none. */
  resolve(from: JsonObject, keyword: string, reference: string): Located | string {
    const base = this.#bases.get(from) ?? ROOT_URI;
    const { uri, fragment } = resolveUri(reference, base);
    if (keyword !== "$ref" && (this.#dynamicAnchors.get(fragment) ?? 0) > 1) return "its target is dynamic";
    const quoted = JSON.stringify(reference.slice(0, 100));
    const resource = uri === undefined ? undefined : this.#named.get(uri);
    if (!resource) return `${quoted} is outside the schema`;
    return this.#within(resource, `${uri}`, fragment, uri === base) ?? `${quoted} leads nowhere`;
  }

  #within(resource: Located, uri: string, fragment: string, isLocal: boolean): Located | undefined {
    if (fragment !== "" && !fragment.startsWith("/")) return this.#named.get(`${uri}#${fragment}`);
    let pointer = fragment;
    try {
      pointer = decodeURIComponent(fragment);
    } catch {
      // A generator that did not escape a percent sign.
    }
    // Generators give a definition an id, and go on pointing from the root.
    return follow(resource, pointer) ?? (isLocal ? follow(this.#root, pointer) : undefined);
  }

  #index(place: Located, base: string, isMap: boolean): void {
    const { value, path } = place;
    if (!(value instanceof Object)) return;
    if (!isMap && isJsonObject(value)) this.#bases.set(value, (base = this.#register(place, value, base)));
    for (const [key, member] of Object.entries(value as JsonObject)) {
      if (member instanceof Object && (isMap || !DATA.includes(key)))
        this.#index({ value: member, path: [...path, key] }, base, !isMap && isMapOfSchemas(key));
    }
  }

  /** Gives the URI against which references in this schema are read. */
  #register(place: Located, schema: JsonObject, outer: string): string {
    const id = schema.$id ?? schema.id;
    const { uri = outer, fragment = "" } = typeof id === "string" ? resolveUri(id, outer) : {};
    // Draft 4's `id` is also what zod calls a definition, where it starts no new document.
    const isBareName = schema.$id === undefined && typeof id === "string" && !/[:/.]/.test(id);
    const base = isBareName ? outer : uri;
    if (!this.#named.has(uri)) this.#named.set(uri, place);
    for (const anchor of [fragment, schema.$anchor, schema.$dynamicAnchor])
      if (anchor && typeof anchor === "string") this.#named.set(`${base}#${anchor}`, place);
    const dynamic = schema.$recursiveAnchor === true ? "" : schema.$dynamicAnchor;
    if (typeof dynamic === "string") this.#dynamicAnchors.set(dynamic, (this.#dynamicAnchors.get(dynamic) ?? 0) + 1);
    return base;
  }
}

import { canonicalJson, isJsonObject, setOwn, type Json, type JsonObject } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { findInText, type Finder } from "@/lib/engine/reading";
import type { AlsoSent, Sent } from "@/lib/engine/sent";
import { Echoes } from "./echoes";
import { jsonIn } from "./json-values";
import type { Mint } from "./mint";
import { Parts } from "./parts";
import { putBack, RestoreError, type KeptFor } from "./put-back";
import { prefixIn, withoutTokens } from "./shape";
import { languageOf, spell, type Kept } from "./spelling";

export type Path = readonly (string | number)[];
/** The JSON types that a tool takes at a place in its input. Undefined when it does not say. */
export type TypesAt = (path: Path) => ReadonlySet<string> | undefined;

/** Gives a value's replacement, or undefined to go inside it. A key comes as a string, without a path. */
type Visit = (value: Json, name: string | undefined, path: Path | undefined) => Json | undefined;

/**
 * The two forms of one call: with tokens, as the agent wrote it and as it is stored, and with their values, as hooks
 * judge it and as the tool gets it.
 */
export class Restoration {
  /** Each value that `reveal` has given, as it was before, by its name and itself. */
  readonly #earlier = new Map<string, Json>();
  /** The names under which a list or an object was put back. */
  readonly #structured = new Set<string | undefined>();
  /** The values, for whatever must not keep them. */
  readonly sensitive: readonly string[];
  /** The call's own, and the `parts`. */
  readonly values: Map<string, Kept>;
  /** For the token of each part that code has copied out of a value, the token of that value. */
  readonly parts = new Map<string, string>();
  #echoes: Echoes | undefined;
  #words: Echoes | undefined;

  constructor(
    private readonly given: ReadonlyMap<string, Kept>,
    private readonly typesAt: TypesAt = () => undefined,
    /** The tokens whose values can go to no server but one that they came from. */
    private readonly goingHome: ReadonlySet<string> = new Set(),
    /** Makes the tokens of `parts`. */
    private readonly mint?: Mint,
  ) {
    this.values = new Map(given);
    this.sensitive = Array.from(given.values(), ({ value }) => value);
  }

  isGoingHome(token: string): boolean {
    return this.goingHome.has(this.parts.get(token) ?? token);
  }

  /** Throws `RestoreError`. */
  reveal(sent: Sent, isWanted: (token: string) => boolean = () => true): Sent {
    let room = LIMITS.toolResultBytes;
    const keptFor: KeptFor = (token) => {
      const kept = isWanted(token) ? this.values.get(token) : undefined;
      if (!kept || (room -= kept.value.length) >= 0) return kept;
      throw new RestoreError(`With its real values, the call would be over ${formatBytes(LIMITS.toolResultBytes)}`);
    };
    return visitSent(sent, (value, name, path) => {
      if (Array.isArray(value) || isJsonObject(value)) return undefined;
      const whole = typeof value === "string" && path ? keptFor(value) : undefined;
      let real = value;
      if (whole && path) {
        const typed = typedFor(whole, this.typesAt(path));
        if (typeof typed === "object") this.#structured.add(name);
        this.#earlier.set(keyOf(name, typed), value);
        return typed;
      }
      if (typeof value === "string") real = putBack(value, keptFor, languageOf(name));
      const key = keyOf(name, real);
      if (real !== value || !this.#earlier.has(key)) this.#earlier.set(key, value);
      return real;
    });
  }

  /** Undoes `reveal`. In what a hook has changed since, the values are looked for. */
  conceal(sent: Sent): Sent {
    return visitSent(sent, (value, name) => {
      const isLeaf = !Array.isArray(value) && !isJsonObject(value);
      const earlier = isLeaf || this.#structured.has(name) ? this.#earlier.get(keyOf(name, value)) : undefined;
      if (earlier !== undefined || !isLeaf) return earlier;
      if (value === null || typeof value === "boolean") return value;
      const masked = (this.#echoes ??= new Echoes(this.values)).inText(String(value));
      return masked === String(value) ? value : masked;
    });
  }

  /** Told what a function or an extension made of the call. A part that it copied out of a value gets a token too. */
  noteChangeByCode(sent: Sent): void {
    const { mint, given } = this;
    if (!mint) return;
    const echoes = new Echoes(given);
    const parts = new Parts(given, Array.from(this.#earlier.values(), String));
    const finder: Finder = {
      mayMatch: () => true,
      find: ({ text, isKey }) => {
        for (const part of isKey ? [] : parts.in(withoutTokens(text))) {
          const token = mint.tokenFor(prefixIn(part.of), part.text);
          if (this.values.has(token)) continue;
          this.values.set(token, mint.issued.get(token) as Kept);
          this.parts.set(token, part.of);
        }
        return [];
      },
    };
    visitSent(sent, (value, name, path) => {
      if (Array.isArray(value) || isJsonObject(value)) {
        return this.#structured.has(name) && this.#earlier.has(keyOf(name, value)) ? value : undefined;
      }
      const isNew = path && value !== null && typeof value !== "boolean" && !this.#earlier.has(keyOf(name, value));
      if (isNew) findInText(echoes.inText(String(value)), finder);
      return value;
    });
    this.#echoes = this.#words = undefined;
  }

  /** A hook's reason, without the values. Code may have taken one apart. */
  safeReason(reason: string, isFromCode: boolean): string {
    if (reason === "") return reason;
    if (isFromCode) return (this.#words ??= new Echoes(this.values, true)).inText(reason);
    return (this.#echoes ??= new Echoes(this.values)).inText(reason);
  }
}

const keyOf = (name: string | undefined, value: Json) =>
  `${name}\0${typeof value === "string" ? `"${value}` : canonicalJson(value)}`;

/** A value goes back as what it was, unless the tool takes only another type there. */
function typedFor(kept: Kept, types: ReadonlySet<string> | undefined): Json {
  const { value, isJson } = kept;
  const text = spell(kept, "whole") ?? value;
  if (!isJson && (!types || types.has("string"))) return text;
  const parsed = jsonIn(/^-?\d{1,3}(?:,\d{3})+(?:\.\d+)?$/.test(value) ? value.replaceAll(",", "") : value);
  if (parsed === undefined) return text;
  return parsed === null || !types || typesOf(parsed).some((type) => types.has(type)) ? parsed : text;
}

function typesOf(value: Json): string[] {
  if (Array.isArray(value)) return ["array"];
  return isJsonObject(value) || typeof value === "boolean" ? [typeof value] : ["number", "integer"];
}

function visitSent(sent: Sent, visit: Visit): Sent {
  const input = visitMembers(sent.input, [], visit);
  // No schema has a place by this name.
  const alsoSent = sent.alsoSent && (visitMembers(sent.alsoSent, ["\0"], visit) as AlsoSent);
  return input === sent.input && alsoSent === sent.alsoSent ? sent : { input, alsoSent };
}

function visitValue(value: Json, name: string | undefined, path: (string | number)[], visit: Visit): Json {
  const replaced = visit(value, name, path);
  if (replaced !== undefined) return replaced;
  if (isJsonObject(value)) return visitMembers(value, path, visit);
  if (!Array.isArray(value)) return value;
  const items = value.map((item, index) => visitValue(item, name, [...path, index], visit));
  return items.every((item, index) => item === value[index]) ? value : items;
}

function visitMembers(object: JsonObject, path: (string | number)[], visit: Visit): JsonObject {
  const copy: JsonObject = {};
  let isSame = true;
  for (const [key, value] of Object.entries(object)) {
    const name = String(visit(key, undefined, undefined));
    if (Object.hasOwn(copy, name)) throw new RestoreError("A token stands for a key that the same object already has");
    const member = value === undefined ? value : visitValue(value, key, [...path, key], visit);
    isSame &&= name === key && member === value;
    setOwn(copy, name, member);
  }
  return isSame ? object : copy;
}

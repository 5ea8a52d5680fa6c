import { canonicalJson, isJsonObject, type Json } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { escapeRegex } from "@/lib/engine/regex";
import type { Span } from "@/lib/engine/text/spans";
import { jsonIn } from "./json-values";
import type { Kept } from "./spelling";

/** Each costs a pass over every text. Of the others, the members are masked one by one. */
const MAX_SEARCHED = 16;
const MAX_LENGTH = 4000;
const JSON_PIECE = /"(?:[^"\\]|\\.)*"|[^\s",:[\]{}]+|\S/g;

const isContainer = (value: Json | undefined) => Array.isArray(value) || isJsonObject(value);

/** Finds restored lists and objects in what a tool says, however they are laid out. */
export class WholeEchoes {
  readonly #byJson = new Map<string, string>();
  readonly #searches: { token: string; search: RegExp }[] = [];

  constructor(
    values: ReadonlyMap<string, Kept>,
    private readonly heard: Set<string>,
  ) {
    for (const [token, { value, isJson }] of values) {
      const container = isJson && value.length > 2 ? jsonIn(value) : undefined;
      if (!isContainer(container)) continue;
      this.#byJson.set(canonicalJson(container), token);
      if (this.#searches.length >= MAX_SEARCHED || value.length > MAX_LENGTH) continue;
      const pieces = (value.match(JSON_PIECE) ?? []).map(escapeRegex);
      this.#searches.push({ token, search: new RegExp(pieces.join("\\s*"), "g") });
    }
  }

  inStructured(result: ToolResult): ToolResult {
    const { structuredContent: given } = result;
    if (this.#byJson.size === 0 || given === undefined) return result;
    const structuredContent = this.#inside(given);
    return structuredContent === given ? result : { ...result, structuredContent };
  }

  inText(text: string): Span[] {
    return this.#searches.flatMap(({ token, search }) =>
      Array.from(text.matchAll(search), ({ 0: found, index }) => {
        this.heard.add(token);
        return { start: index, end: index + found.length, replacement: `"${token}"` };
      }),
    );
  }

  #inside(value: Json): Json {
    if (!isContainer(value)) return value;
    const members = Object.entries(value as object) as [string, Json][];
    const masked = members.map(([key, member]): [string, Json] => {
      const token = isContainer(member) ? this.#byJson.get(canonicalJson(member)) : undefined;
      if (token) this.heard.add(token);
      return [key, token ?? this.#inside(member)];
    });
    if (masked.every(([, member], index) => member === members[index]?.[1])) return value;
    return Array.isArray(value) ? masked.map(([, item]) => item) : Object.fromEntries(masked);
  }
}

import { visit } from "jsonc-parser";
import YAML, { type ScalarTag } from "yaml";
import { GatehouseError, invalid, joinPath, messageOf, type Issue } from "@/lib/contracts/errors";
import {
  isJsonObject,
  JsonDepthError,
  parseJson,
  RawNumber,
  setOwn,
  type Json,
  type JsonObject,
} from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { Environment } from "@/lib/platform/settings";
import { decodeTextFile } from "@/lib/platform/text-file";
import { keepHookServerSpelling } from "./imports/spelling";

/** Reads JSON or YAML, however the file was saved. */
export function parseDocument(bytes: Uint8Array): Json {
  const text = decodeTextFile(bytes);
  if (!text.trim()) throw new GatehouseError("invalid_request", "The document is empty");
  try {
    return parseAsJson(text) ?? parseAsYaml(text);
  } catch (error) {
    if (error instanceof GatehouseError) throw error;
    const isTooDeep = error instanceof JsonDepthError;
    const [firstLine = ""] = messageOf(error).split("\n");
    throw invalid([
      {
        path: "",
        message: isTooDeep ? firstLine : `Not valid YAML or JSON: ${firstLine.replace(/:$/, "")}${hintFor(text)}`,
      },
    ]);
  }
}

/** What pasting leaves behind, for which the parser's own words are no help. */
const PASTED: [RegExp, string][] = [
  [/^```/m, "is a Markdown fence: remove it"],
  [/^ *\/\//m, "starts with //, but a comment starts with #"],
  [/^ *\u00a0|[:-]\u00a0/m, "has a no-break space: type a plain one"],
];

function hintFor(text: string): string {
  const [pattern, hint] = PASTED.find(([each]) => each.test(text)) ?? [];
  return pattern ? `. Line ${text.slice(0, text.search(pattern)).split("\n").length} ${hint}` : "";
}

/** Many times faster than reading it as YAML, of which JSON is a part. */
function parseAsJson(text: string): Json | undefined {
  if (!/^\s*[[{]/.test(text)) return undefined;
  let document: Json;
  try {
    document = parseJson(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
  // JSON.parse keeps the last of two `hooks` keys without a word.
  const open: Set<string>[] = [];
  visit(text, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, offset) {
      if (open.at(-1)?.has(key)) throw repeatedKey(key, text, offset);
      open.at(-1)?.add(key);
    },
  });
  return document;
}

function repeatedKey(key: unknown, text: string, offset = 0): Error {
  return new Error(`the key "${String(key)}" is repeated at line ${text.slice(0, offset).split("\n").length}`);
}

/** The library builds values by recursion, and running out of stack inside a regular expression ends the process. */
function refuseDeepYaml(text: string): void {
  const parser = new YAML.Parser();
  for (const lexeme of new YAML.Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > 2 * LIMITS.jsonDepth) throw new JsonDepthError();
  }
}

function parseAsYaml(text: string): Json {
  refuseDeepYaml(text);
  // The library's own check for repeated keys takes quadratic time.
  const document = YAML.parseDocument(text, { intAsBigInt: true, merge: true, uniqueKeys: false });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem?.code === "MULTIPLE_DOCS") throw new Error("it holds several documents, divided by ---");
  if (problem) throw problem;
  YAML.visit(document, { Map: (_key, map) => refuseRepeatedKeys(map, text) });
  keepHookServerSpelling(document);
  return toJson(document.toJS(), "", 1);
}

function refuseRepeatedKeys(map: YAML.YAMLMap, text: string): void {
  const seen = new Set<unknown>();
  for (const { key } of map.items) {
    if (!YAML.isScalar(key)) continue;
    if (seen.has(key.value)) throw repeatedKey(key.value, text, key.range?.[0]);
    seen.add(key.value);
  }
}

function toJson(value: unknown, path: string, depth: number): Json {
  if (typeof value === "bigint")
    return Number.isSafeInteger(Number(value)) ? Number(value) : new RawNumber(String(value));
  if (typeof value === "number" && !Number.isFinite(value))
    throw invalid([{ path, message: "Expected a finite number" }]);
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "object" || value === null) return value as Json;
  if (depth > LIMITS.jsonDepth) throw new JsonDepthError();
  return mapChildren(value as JsonObject, (child, key) => toJson(child, joinPath(path, key), depth + 1));
}

function mapChildren(value: JsonObject | Json[], map: (child: Json, key: string | number) => Json): Json {
  if (Array.isArray(value)) return value.map(map);
  const mapped: JsonObject = {};
  for (const [key, child] of Object.entries(value)) setOwn(mapped, key, map(child, key));
  return mapped;
}

function mapTexts(value: Json, map: (text: string, path: string) => string, path = ""): Json {
  if (Array.isArray(value) || isJsonObject(value))
    return mapChildren(value, (child, key) => mapTexts(child, map, joinPath(path, key)));
  return typeof value === "string" ? map(value, path) : value;
}

/** With a further `$` in front, it stands for its own text. */
const REFERENCE = /(\$?)(\$\{env:(\w+)\})/g;

/** Writes values as a document must have them, so that reading it gives the same values again. */
export const escapeReferences = (values: Json) => mapTexts(values, (text) => text.replace(REFERENCE, "$$$&"));

/** Reads a document for which no environment is at hand. */
export const unescapeReferences = (document: Json) => mapTexts(document, (text) => text.replace(REFERENCE, "$2"));

/** Replaces `${env:NAME}` inside strings, after parsing, so that a value can never change the document's structure. */
export function resolveEnvironment(document: Json, environment: Environment): Json {
  const issues: Issue[] = [];
  const resolved = mapTexts(document, (text, path) =>
    text.replace(REFERENCE, (_whole, escape: string, reference: string, name: string) => {
      if (escape) return reference;
      const found = Object.hasOwn(environment, name) ? environment[name] : undefined;
      if (found === undefined) issues.push({ path, message: `The environment variable ${name} is not set` });
      return found ?? reference;
    }),
  );
  if (issues.length > 0) throw invalid(issues);
  return resolved;
}

const rawNumberTag: ScalarTag = {
  tag: "tag:yaml.org,2002:int",
  default: true,
  identify: (value) => value instanceof RawNumber,
  resolve: (text) => text,
  stringify: ({ value }) => String(value),
};

export function stringifyYaml(document: JsonObject): string {
  return YAML.stringify(document, {
    customTags: (tags) => [rawNumberTag, ...tags],
    aliasDuplicateObjects: false,
    lineWidth: 0,
    // Quotes what a YAML 1.1 reader would take for a time or a boolean.
    compat: "yaml-1.1",
  });
}

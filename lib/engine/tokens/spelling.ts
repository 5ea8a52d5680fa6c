import { jsonIn } from "./json-values";
import type { Listed } from "./margins";
import type { Place } from "./places";

/** What a token stands for. */
export interface Kept {
  readonly value: string;
  /** True if it was seen as a JSON number, list or object, whose text `value` is. False if as a string of digits. */
  readonly isJson?: boolean;
  /** How it was written where it was found, if `spell` would write it otherwise. It goes back so into such a place. */
  readonly written?: { readonly text: string; readonly place: Place };
  /** How JSON last spelled it, this many strings deep, if with optional escapes such as `\u00e9`. */
  readonly escapes?: { readonly text: string; readonly layers: number };
  readonly listed?: Listed;
}

/** What an argument's name says of the text in it. */
export type Language = "shell" | "query" | undefined;

const SHELL_WORD = /^[\p{L}\p{N}+][\p{L}\p{N}@%+=:,./_-]*$/u;
const CODE_SYNTAX = /['"`;$|&<>=\\\p{Cc}]|--|\/\*/u;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function languageOf(argument: string | undefined): Language {
  if (/(?:^|_)(?:command|cmd|shell)$/i.test(argument ?? "")) return "shell";
  return /(?:^|_)(?:sql|query|statement)$/i.test(argument ?? "") ? "query" : undefined;
}

export const escapedForJson = (text: string) => JSON.stringify(text).slice(1, -1);

export const escaped = (text: string, layers: number): string =>
  layers > 0 ? escaped(escapedForJson(text), layers - 1) : text;

/** Whether `written` is valid JSON for `text`, that many strings deep. */
export function isJsonFor(text: string, written: string, layers: number): boolean {
  if (layers === 0) return written === text;
  try {
    return isJsonFor(text, JSON.parse(`"${written}"`) as string, layers - 1);
  } catch {
    return false;
  }
}

const percentEncoded = (text: string) => encodeURIComponent(text.toWellFormed()).replaceAll("'", "%27");
const withEntities = (text: string, special: RegExp) => text.replace(special, (char) => ENTITIES[char] ?? char);

/** The value as it must be written in this place to stay one value. Undefined when there is no such way. */
export function spell({ value, isJson, written }: Kept, place: Place, language?: Language): string | undefined {
  const isText = place !== "whole" && place !== "json_value" && !place.startsWith("url_");
  if (language && isText) return language === "shell" ? inShell(value, place) : inQuery(value, place);
  if (written?.place === place && !(language && CODE_SYNTAX.test(written.text))) return written.text;

  switch (place) {
    case "json_value":
      return isJson !== false && (isJson || /^[\d-]/.test(value)) && jsonIn(value) !== undefined
        ? value
        : JSON.stringify(value);
    case "url_host":
      return percentEncoded(value).replaceAll("%3A", ":");
    case "url_path":
      return /^\.\.?$/.test(value) ? undefined : percentEncoded(value).replace(/%(?:40|3A|2B)/g, decodeURIComponent);
    case "url_query":
      return percentEncoded(value);
    case "url_json":
      return percentEncoded(escapedForJson(value));
    case "double_quotes":
      return escapedForJson(value);
    case "single_quotes":
      // Languages differ in how they escape it.
      return /['\n]|\\$/.test(value) ? undefined : value;
    case "markup":
      return withEntities(value, /[&<>]/g);
    case "attribute":
      return withEntities(value, /[&<>"']/g);
    case "cell":
      return /[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
    case "file_path":
      return /[/\\]|^\.\.?$/.test(value) ? undefined : value;
    case "setting":
      return /[\r\n]/.test(value) ? undefined : value;
    default:
      return value;
  }
}

/** Quotes may be nested in ways that one pass does not show, so a value that needs escaping is not put in at all. */
function inShell(value: string, place: Place): string | undefined {
  if (place === "file_path" && /\/|^\.\.?$/.test(value)) return undefined;
  const isQuoted = place === "single_quotes" || place === "double_quotes";
  return (isQuoted ? !CODE_SYNTAX.test(value) : SHELL_WORD.test(value)) ? value : undefined;
}

function inQuery(value: string, place: Place): string | undefined {
  if (place === "single_quotes") return value.includes("\\") ? undefined : value.replaceAll("'", "''");
  return CODE_SYNTAX.test(value) ? undefined : value;
}

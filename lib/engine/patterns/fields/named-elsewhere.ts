import { isJsonObject, parseJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { leavesOf } from "@/lib/engine/compare";
import { closingQuote } from "./extent";
import type { FieldNames } from "./field-names";

const NAME_KEY = /^(?:name|key|label|field|column|attribute|(?:field|column)_?name)$/i;
const VALUE_KEY = /^(?:field_?)?values?$/i;
const MAX_FAILURES = 100;
const CUT_VALUE = /^(,?\s*(?:"\w+":\s*)?)"?(\w[\w ./-]*\w)/;

/**
 * Adds the values of fields whose names are themselves data, as SQL, spreadsheet and CRM tools return them:
 * `{columns, rows}`, rows under a row of headings, `[name, value]` and `{name, value}`. Reads JSON inside strings too.
 */
export function addValuesNamedElsewhere(value: Json, names: FieldNames, values: string[]): void {
  const isListed = (heading: Json | undefined): boolean => {
    if (!isJsonObject(heading)) return typeof heading === "string" && names.has(heading);
    return Object.entries(heading).some(
      ([key, name]) => NAME_KEY.test(key) && typeof name === "string" && names.has(name),
    );
  };
  const addColumns = (headings: Json[], rows: Json[]) => {
    const listed = headings.map(isListed);
    for (const row of listed.includes(true) ? rows : []) {
      if (Array.isArray(row)) row.forEach((cell, index) => listed[index] && leavesOf(cell, values));
    }
  };

  function visitList(list: Json[]): void {
    const [first, second] = list;
    if (isPair(list) && isListed(first)) leavesOf(second ?? null, values);
    if (Array.isArray(first) && !isPair(first)) addColumns(first, list.slice(1));
  }

  function visitObject(object: JsonObject): void {
    const members = Object.entries(object);
    if (isListed(object)) for (const [key, member] of members) if (VALUE_KEY.test(key)) leavesOf(member, values);
    const lists = members.map(([, member]) => member).filter((member) => Array.isArray(member));
    const headings = lists.find((list) => list.some(isListed));
    if (headings) addColumns(headings, lists.filter((list) => Array.isArray(list[0])).flat());
  }

  function visit(each: Json): void {
    if (typeof each === "string") return names.isQuotedIn(each) ? documentsIn(each).forEach(visit) : undefined;
    if (Array.isArray(each)) visitList(each);
    else if (isJsonObject(each)) visitObject(each);
    else return;
    Object.values(each).forEach(visit);
  }
  visit(value);
}

/** A name and its value, rather than two headings. */
function isPair(list: Json[]): boolean {
  return (
    list.length === 2 && typeof list[0] === "string" && typeof list[1] !== "object" && /\d{3}/.test(String(list[1]))
  );
}

/** The JSON documents in a text, whatever prose surrounds them. The last may be cut short. */
function documentsIn(text: string): Json[] {
  const documents: Json[] = [];
  const opening = /\{\s*"|\[\s*[[{"]/g;
  // Failing to parse is slow, and many failures show that this is not JSON.
  for (let found, failures = 0; failures < MAX_FAILURES && (found = opening.exec(text));) {
    const { json, end } = documentAt(text, found.index);
    opening.lastIndex = end;
    try {
      documents.push(parseJson(json));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      failures++;
    }
  }
  return documents;
}

/** The text from a bracket to its partner. Without one, as much as is whole, and the brackets that close it. */
function documentAt(text: string, start: number): { json: string; end: number } {
  const closers: string[] = [];
  let wholeEnd = start;
  for (let at = start; at < text.length; at++) {
    const char = text.charAt(at);
    if (char === '"') at = closingQuote(text, at);
    else if (char === ",") wholeEnd = at;
    else if ("[{}]".includes(char)) {
      if (char === "[" || char === "{") closers.push(char === "[" ? "]" : "}");
      else closers.pop();
      if (closers.length === 0) return { json: text.slice(start, at + 1), end: at + 1 };
      wholeEnd = at + 1;
    }
  }
  // The value that the cut goes through counts too, as far as it goes.
  const [, label = "", value] = CUT_VALUE.exec(text.slice(wholeEnd, wholeEnd + 1000)) ?? [];
  const last = value && (closers.at(-1) === "]" || label.includes(":")) ? `${label}"${value}"` : "";
  return { json: text.slice(start, wholeEnd) + last + closers.reverse().join(""), end: text.length };
}

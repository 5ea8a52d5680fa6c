import { isJsonObject, parseJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { leavesOf } from "@/lib/engine/compare";
import type { FieldNames } from "./field-names";

const NAME_KEY = /^(?:name|key|label|field|column|attribute|(?:field|column)_?name)$/i;
const VALUE_KEY = /^(?:field_?)?values?$/i;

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

/** The one JSON document in a text, whatever prose surrounds it, or else those on its lines. */
function documentsIn(text: string): Json[] {
  const parse = (part: string): Json[] => {
    const start = part.search(/[[{]/);
    try {
      return start === -1
        ? []
        : [parseJson(part.slice(start, Math.max(part.lastIndexOf("]"), part.lastIndexOf("}")) + 1))];
    } catch (error) {
      if (error instanceof SyntaxError) return [];
      throw error;
    }
  };
  const whole = parse(text);
  if (whole.length > 0) return whole;
  const documents: Json[] = [];
  for (const line of text.split("\n").filter((each) => /^[[{].*[\]}]$/.test(each.trim()))) {
    const [document] = parse(line);
    // Failing to parse is slow, and one such line shows that this is not JSON Lines.
    if (document === undefined) break;
    documents.push(document);
  }
  return documents;
}

import { normalizeFieldName } from "@/lib/contracts/hooks/patterns/shared";
import { getOwn, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import { wordsOfName } from "@/lib/engine/patterns/name-words";
import { oneOf } from "@/lib/engine/shell";

/** `may_write`: it is marked as a tool that changes things, but this call may be one of its reads. */
export type Intent = "reads" | "writes" | "may_write" | "unknown";

/** What the keys above a field make of it. */
export type Place = "top" | "options" | "nested" | "body" | "filter" | "record";

export interface Field {
  readonly key: string;
  readonly place: Place;
  readonly neighbours: Neighbours;
  readonly schema: Json | undefined;
  /** The tool declares a listed field among its own arguments, so it needs no other to size a read. */
  readonly hasRival: boolean;
}

interface Neighbours {
  readonly page: boolean;
  readonly search: boolean;
  readonly measure: boolean;
}

const holdsFilter = oneOf(`filter filters where match matches having criteria condition conditions predicate selector
  term terms range eq equals`);
const holdsRecord = oneOf(`document documents doc docs record records values fields properties attributes item items
  entity entities metadata manifest spec resources update updates set changes patch replacement`);
const holdsBody = oneOf("body data payload json form rows");
const holdsOptions = oneOf(`paging page pagination options opts params parameters args arguments request requests input
  variables queries searches meta sent answers content`);
const isPagingName = oneOf(`offset skip cursor page pagetoken nexttoken pagenumber startat startindex startcursor after
  startingafter sort sortby orderby`);
const isSearchName = oneOf("q query sql search searchterm keyword keywords filter filters where since pattern");
const isMeasureName = oneOf("sku price amount quantity qty currency unit units warehouse delta");
const ONLY_FOR_READS = /page|result|hits|rows|records|items|entries|matches/;
const SAID_OF_READS =
  /\b(?:to (?:return|fetch|retrieve|list|show|read)|returned|per page|page size|paginat\w+|(?:of|max\w*) (?:results|rows|hits|matches))\b/i;
const SAID_OF_QUANTITIES = /\b(?:quantity|units|to (?:order|buy|create|add|remove|send)|(?:credit|spending) limit)\b/i;
const WITH_UNIT = /^\s*[\d.,]+\s*(?:[KMGTPE]i?B|[KMGTPE]i|[GT]|bytes|m?s|min|[mhd%€£$]|USD|EUR|GBP|\/\s*[a-z]+)\s*$/i;
const COMPARES = /(?:^|_)(?:eq|neq?|equals?|[gl]te?|in|min|greaterThan|lessThan)$/;
const DATE = /^\d{4}-\d\d-\d\d/;

export function placeWithin(place: Place, key: string): Place {
  if (place === "filter" || place === "record") return place;
  const word = wordsOfName(key).at(-1);
  if (holdsFilter(word)) return "filter";
  if (holdsRecord(word)) return "record";
  if (holdsBody(word) || place === "body") return "body";
  return holdsOptions(word) ? "options" : "nested";
}

export function neighboursAmong(keys: readonly string[]): Neighbours {
  const names = keys.map(normalizeFieldName);
  return { page: names.some(isPagingName), search: names.some(isSearchName), measure: names.some(isMeasureName) };
}

export function schemaWithin(schema: Json | undefined, key: string): Json | undefined {
  return isJsonObject(schema) && isJsonObject(schema.properties) ? getOwn(schema.properties, key) : undefined;
}

/** Why a value above the cap is not the size of a read. Undefined if it is one. */
export function reasonToLeave(value: Json, { key, place, neighbours, schema, hasRival }: Field, intent: Intent) {
  if (intent === "writes") return "the call writes";
  const { type, description } = isJsonObject(schema) ? schema : {};
  const isDeclaredNumber = type === "integer" || type === "number";
  if (typeof value === "string" && !isDeclaredNumber && (WITH_UNIT.test(value) || DATE.test(value)))
    return "it is not a plain count";

  const said = typeof description === "string" ? description.slice(0, 500) : "";
  if (SAID_OF_READS.test(said)) return undefined;
  if (SAID_OF_QUANTITIES.test(said)) return "the tool describes it as a quantity";
  const name = normalizeFieldName(key);
  const isPaging = ONLY_FOR_READS.test(name) || neighbours.page;
  // Any kind of thing can be counted, so a `count` needs more to go by than a `limit` does.
  const isCount = name === "count";
  if (place === "record") return intent === "reads" && isPaging && !isCount ? undefined : "it is part of a record";
  // Some tools call their whole query a filter.
  const isOfQuery = isPaging || neighbours.search || (isDeclaredNumber && !hasRival);
  if (place === "filter") return isOfQuery && !isCount ? undefined : "it is part of a filter";
  if (isPaging || neighbours.search) return undefined;
  if (isCount && place === "nested") return "it counts something other than results";
  if (intent === "reads") return undefined;

  if (place === "body") return "it is part of a body that may be stored";
  if (intent === "may_write") return "the tool is marked as one that writes";
  return neighbours.measure || (isCount && Number(value) < -1) ? "it reads as a quantity" : undefined;
}

/** The variables that a GraphQL query or an SQL statement compares something with, whatever their own names. */
export function comparedVariables({ query, sql = query }: JsonObject): Set<string | undefined> {
  if (typeof sql !== "string") return new Set();
  const inGraphql = [...sql.matchAll(/\b(\w{1,60})\s{0,8}:\s{0,8}\$(\w+)/g)];
  const inSql = [...sql.matchAll(/[=<>]\s{0,8}(?:[:@$]|%\()(\w+)/g)];
  return new Set([
    ...inGraphql.filter(([, argument = ""]) => COMPARES.test(argument)).map(([, , name]) => name),
    ...inSql.map(([, name]) => name),
  ]);
}

import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import type { ToolFacts } from "@/lib/engine";
import { wordsOfName } from "@/lib/engine/patterns/name-words";
import { oneOf } from "@/lib/engine/shell";
import { neighboursAmong, type Intent } from "./meaning";
import { namesManyThings, senseOfDescription, senseOfName, type Sense } from "./verbs";

const namesAnOffer = oneOf("quote estimate availability");
const namesTheAction = oneOf("action operation op method command mode verb");
const isWritingMethod = oneOf("POST PUT PATCH DELETE");
const WRITING_STATEMENT =
  /^\s*(?:#.*\n\s*){0,20}(?:mutation\b\s*(?:\w+\s*)?[({@]|insert\s+into\b|update\s+\S+\s+set\b|delete\s+from\b)/i;
const READING_STATEMENT = /^\s*(?:#.*\n\s*){0,20}(?:query\s*[\w({]|\{\s*\w|select\s)/i;

/** A server that gives no annotations has all its tools classified as `WRITE`, so that alone says nothing. */
export function intentOf(tool: ToolFacts, input: JsonObject): Intent {
  const { behavior } = tool.metadata ?? {};
  const hint = isJsonObject(behavior) ? behavior.read_only : undefined;
  const words = wordsOfName(tool.upstreamName);
  const named = senseOfName(words);
  // It changes nothing, yet its `count` may be the quantity that it is asked about.
  const reads = namesAnOffer(words.at(-1)) ? "unknown" : "reads";
  if (tool.classification === "READ" || hint === true) return reads;

  const isPlural = namesManyThings(words.at(-1));
  const isNamedAsRead = named === "reads" || (named === "likely_reads" && isPlural);
  const asked = intentOfInput(input, isNamedAsRead, named === "reads" && !words.includes("query"));
  if (named === "writes" || asked === "writes") return "writes";
  if (named === "reads") return reads;
  const { description } = definitionOf(tool);
  const described = typeof description === "string" ? senseOfDescription(description) : undefined;
  const isMarked = hint === false || tool.classification === "DESTRUCTIVE" || tool.classification === "DANGEROUS";
  return asked ?? described ?? intentInDoubt(named, isPlural, input) ?? (isMarked ? "may_write" : "unknown");
}

/** Where no verb decides, the way that the name leans is weighed against the names of the arguments. */
function intentInDoubt(named: Sense | undefined, isPlural: boolean, input: JsonObject): Intent | undefined {
  if (named === "likely_reads") return "reads";
  const { page, search, measure } = neighboursAmong(Object.keys(input));
  const mayHoldAnAmount = Object.entries(input).some(
    ([key, value]) => wordsOfName(key).at(-1) === "count" || (typeof value === "object" && value !== null),
  );
  if (named === undefined) return isPlural && !mayHoldAnAmount ? "reads" : undefined;
  if (page || search) return "reads";
  return named === "either" && !mayHoldAnAmount && !measure ? "reads" : "writes";
}

/**
 * One tool may do many things, and be told which by an action, an HTTP method or a statement.
 * In a call to a tool that is named as a read, such as `list_events {action: "delete"}`, an action is what is sought.
 * So is a statement that is given to a search.
 */
function intentOfInput(input: JsonObject, isNamedAsRead: boolean, isNamedAsSearch: boolean): Intent | undefined {
  let intent: Intent | undefined;
  for (const [key, value] of Object.entries(input)) {
    if (typeof value !== "string") continue;
    const name = wordsOfName(key).at(-1);
    if (name === "method" && isWritingMethod(value.toUpperCase())) {
      if (isNamedAsRead && !["body", "json", "data"].some((body) => body in input)) continue;
      const isSearch = value.toUpperCase() === "POST" && asksToSearch(input);
      intent = isSearch || [input.body, input.json].some(holdsReadingStatement) ? "reads" : "writes";
    } else if (!isNamedAsRead && namesTheAction(name) && /^[\w./-]{1,80}$/.test(value)) {
      const sense = senseOfName(wordsOfName(value));
      if (sense && sense !== "either") intent = sense.endsWith("reads") ? "reads" : "writes";
    } else if (
      !(isNamedAsSearch && name === "query") &&
      /^(?:query|mutation|sql|statement|document|graphql)$/.test(name ?? "")
    ) {
      const start = value.slice(0, 2000);
      intent = WRITING_STATEMENT.test(start) ? "writes" : READING_STATEMENT.test(start) ? "reads" : intent;
    }
    if (intent === "writes") break;
  }
  return intent;
}

function asksToSearch({ url, path, endpoint }: JsonObject): boolean {
  const address = [url, path, endpoint].find((value) => typeof value === "string") ?? "";
  const words = wordsOfName(/[^/]*$/.exec(address.split("?", 1).join().slice(-200))?.[0] ?? "");
  return senseOfName(words)?.endsWith("reads") ?? false;
}

function holdsReadingStatement(body: unknown): boolean {
  return isJsonObject(body) && typeof body.query === "string" && READING_STATEMENT.test(body.query.slice(0, 2000));
}

/** As its server listed it. A tool that another gateway describes has none. */
export function definitionOf(tool: ToolFacts): JsonObject {
  return "definition" in tool && isJsonObject(tool.definition) ? tool.definition : {};
}

import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import type { ToolFacts } from "@/lib/engine";
import { wordsOfName } from "@/lib/engine/patterns/name-words";
import { oneOf } from "@/lib/engine/shell";

/** `may_write`: it is marked as a tool that changes things, but this call may be one of its reads. */
export type Intent = "reads" | "writes" | "may_write" | "unknown";

const isReadVerb = oneOf(`get fetch find read retrieve describe show lookup browse select inspect peek tail grep ls
  enumerate return download recall`);
/** These open a read, but also name the thing in `list_create` and `view_update`. */
const isReadVerbOrNoun = oneOf("list search query view scan export filter aggregate preview");
const isReadNoun = oneOf("history timeline feed log logs recent latest results trending news");
const isWriteVerb = oneOf(`create add insert update upsert delete remove put edit modify write save append replace
  adjust increase decrease increment decrement raise lower reduce configure resize rename move assign allocate reserve
  provision generate submit publish send buy sell restock reorder replenish apply enable disable cancel approve grant
  revoke upload register reset destroy purge truncate mutate mutation spawn mint make withdraw consume receive define`);
/** These write in `order_parts`, and only name the thing in `order_search`. */
const isWriteVerbOrNoun = oneOf(`set patch change order place post book purchase charge refund transfer deposit scale
  schedule deploy import store record ship print launch drop mark`);
const isConjunction = oneOf("and or then");
const namesTheAction = oneOf("action operation op method command mode verb");
const isWritingMethod = oneOf("POST PUT PATCH DELETE");
const WRITING_STATEMENT =
  /^\s*(?:#.*\n\s*){0,20}(?:mutation\s*[\w({]|insert\s+into\b|update\s+\S+\s+set\b|delete\s+from\b)/i;
const READING_STATEMENT = /^\s*(?:#.*\n\s*){0,20}(?:query\s*[\w({]|\{\s*\w|select\s)/i;

/** A server that gives no annotations has all its tools classified as `WRITE`, so that alone says nothing. */
export function intentOf(tool: ToolFacts, input: JsonObject): Intent {
  const { behavior } = tool.metadata ?? {};
  const hint = isJsonObject(behavior) ? behavior.read_only : undefined;
  if (tool.classification === "READ" || hint === true) return "reads";

  const named = intentOfWords(wordsOfName(tool.upstreamName));
  const asked = intentOfInput(input, named === "reads");
  if (named === "writes" || asked === "writes") return "writes";
  const isMarked = hint === false || tool.classification === "DESTRUCTIVE" || tool.classification === "DANGEROUS";
  return named ?? asked ?? intentOfDescription(tool) ?? (isMarked ? "may_write" : "unknown");
}

function intentOfWords(words: readonly string[]): Intent | undefined {
  const writes = (word?: string) => isWriteVerb(word) || isWriteVerbOrNoun(word);
  if (words.some((word, index) => isConjunction(word) && writes(words[index + 1]))) return "writes";
  const verb = words.find((word) => isReadVerb(word) || isReadVerbOrNoun(word) || isWriteVerb(word));
  const last = words.at(-1);
  if (isWriteVerb(verb)) return words.length > 1 && isReadVerb(last) ? "reads" : "writes";
  if (isReadVerb(verb)) return "reads";
  if (isWriteVerb(last) || words[0] === "set" || words[0] === "patch") return "writes";
  if (isReadVerbOrNoun(words[0]) || isReadVerbOrNoun(last) || isReadNoun(last)) return "reads";
  if (isWriteVerbOrNoun(words[0])) return "writes";
  if (verb || words.some(isReadNoun)) return "reads";
  return words.some(isWriteVerbOrNoun) ? "writes" : undefined;
}

/**
 * One tool may do many things, and be told which by an action, an HTTP method or a statement.
 * In a call to a tool that is named as a read, such as `list_events {action: "delete"}`, an action is what is sought.
 */
function intentOfInput(input: JsonObject, isNamedAsRead: boolean): Intent | undefined {
  let intent: Intent | undefined;
  for (const [key, value] of Object.entries(input)) {
    if (typeof value !== "string") continue;
    const name = wordsOfName(key).at(-1);
    if (name === "method" && isWritingMethod(value.toUpperCase())) {
      if (isNamedAsRead && !["body", "json", "data"].some((body) => body in input)) continue;
      const isSearch = value.toUpperCase() === "POST" && asksToSearch(input);
      intent = isSearch || [input.body, input.json].some(holdsReadingStatement) ? "reads" : "writes";
    } else if (!isNamedAsRead && namesTheAction(name) && /^[\w./-]{1,80}$/.test(value)) {
      intent = intentOfWords(wordsOfName(value)) ?? intent;
    } else if (/^(?:query|mutation|sql|statement|document|graphql)$/.test(name ?? "")) {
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
  return intentOfWords(words) === "reads";
}

function holdsReadingStatement(body: unknown): boolean {
  return isJsonObject(body) && typeof body.query === "string" && READING_STATEMENT.test(body.query.slice(0, 2000));
}

/** As its server listed it. A tool that another gateway describes has none. */
export function definitionOf(tool: ToolFacts): JsonObject {
  return "definition" in tool && isJsonObject(tool.definition) ? tool.definition : {};
}

/** By its first word, as in "Lists the open issues". */
function intentOfDescription(tool: ToolFacts): Intent | undefined {
  const { description } = definitionOf(tool);
  const verb =
    /^\s*([a-z]+)\s+(?!or\b|and\b)/i.exec(typeof description === "string" ? description : "")?.[1]?.toLowerCase() ?? "";
  const forms = [verb, verb.replace(/s$/, ""), verb.replace(/es$/, ""), verb.replace(/ies$/, "y")];
  if (forms.some((form) => isReadVerb(form) || isReadVerbOrNoun(form))) return "reads";
  return forms.some((form) => isWriteVerb(form) || form === "set") ? "writes" : undefined;
}

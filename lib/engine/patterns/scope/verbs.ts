import { oneOf } from "@/lib/engine/shell";

/**
 * What a name says that a tool does. Many words are both verbs and nouns, and then it only leans one way.
 * `either`: `post_comments` lists things where `order_parts` asks for them.
 */
export type Sense = "reads" | "writes" | "likely_reads" | "likely_writes" | "either";

const isReadVerb = oneOf(`get fetch find read retrieve describe show lookup browse select inspect peek tail grep ls
  enumerate return download recall`);
/** These open a read, but also name the thing in `list_create` and `view_update`. */
const isReadVerbOrNoun = oneOf("list search query view scan export filter aggregate preview");
const isReadNoun = oneOf("history timeline feed log logs recent latest results trending news audit activity changelog");
const isWriteVerb = oneOf(`create add insert update upsert delete remove put edit modify write save append replace
  adjust increase decrease increment decrement raise lower reduce configure resize rename move assign allocate reserve
  provision generate submit publish send buy sell restock reorder replenish apply enable disable cancel approve grant
  revoke upload register reset destroy purge truncate mutate mutation spawn mint make withdraw consume receive define`);
const isOwnerOrVerb = oneOf(
  "order post book purchase charge refund transfer deposit schedule deploy import store record",
);
const isVerbFirst = oneOf("set patch change place scale ship print launch drop mark");
/** These write in `order_parts`, and only name the thing in `order_search`. */
const isWriteVerbOrNoun = (word?: string) => isOwnerOrVerb(word) || isVerbFirst(word);
const isConjunction = oneOf("and or then");
const isSetting = oneOf("limits quotas settings preferences options defaults");

// Verbs of writing whose object says otherwise.
const OF_PAST_CHANGES = /^(?:edit|update|upload|mutation) (?:history|timeline|feed|logs?)$/;
const GIVES_ROWS = /^(?:create|generate) (?:\w+ )?(?:export|report|(?:search|query) job)$/;
const TAKES_MESSAGES = /^(?:receive|consume) (?:\w+ )?(?:messages?|events|records)$/;
const ONLY_CARRIES = /^(?:send|make|submit) (?:\w+ ){0,2}(?:request|call|query|search|sql|statement)\b/;

export const namesManyThings = (word = "") => /[^su]s$/.test(word) && !isSetting(word);

export function senseOfName(words: readonly string[]): Sense | undefined {
  const writes = (word?: string) => isWriteVerb(word) || isWriteVerbOrNoun(word);
  if (words.some((word, index) => isConjunction(word) && writes(words[index + 1]))) return "writes";
  const at = words.findIndex((word) => isReadVerb(word) || isReadVerbOrNoun(word) || isWriteVerb(word));
  const [verb, next] = [words[at], words[at + 1]];
  const [first, last] = [words[0], words.at(-1)];
  if (isWriteVerb(verb)) return words.length > 1 && isReadVerb(last) ? "reads" : senseOfWriting(words.slice(at));
  if (isReadVerb(verb)) return "reads";
  if (isWriteVerb(last) || first === "set" || first === "patch") return "writes";
  if (verb === "list" && (isWriteVerb(next) || next === "set") && !isReadNoun(last))
    return namesManyThings(last) ? "either" : "likely_writes";
  if (isReadVerbOrNoun(first) || isReadVerbOrNoun(last) || isReadNoun(last)) return "reads";
  if (isOwnerOrVerb(first) || (first === "issue" && words.length > 1))
    return namesManyThings(last) ? "either" : "likely_writes";
  if (isVerbFirst(first)) return "likely_writes";
  if (verb || words.some(isReadNoun)) return "likely_reads";
  return words.some(isWriteVerbOrNoun) ? "likely_writes" : undefined;
}

function senseOfWriting(words: readonly string[]): Sense {
  const phrase = words.join(" ");
  if (TAKES_MESSAGES.test(phrase)) return "likely_reads";
  if (OF_PAST_CHANGES.test(phrase) || GIVES_ROWS.test(phrase)) return "either";
  return ONLY_CARRIES.test(phrase) ? "likely_writes" : "writes";
}

/** By its first words, as in "Lists the open issues". */
export function senseOfDescription(description: string): "reads" | "writes" | undefined {
  const words = description.slice(0, 200).toLowerCase().trim().split(/\s+/, 6);
  const [first = "", second] = words;
  if (second === undefined || isConjunction(second)) return undefined;
  const forms = [first, first.replace(/s$/, ""), first.replace(/es$/, ""), first.replace(/ies$/, "y")];
  if (forms.some((form) => isReadVerb(form) || isReadVerbOrNoun(form))) return "reads";

  const isArticle = (word: string) => /^(?:an?|the|new)$/.test(word);
  const mayBeVerb = (form: string) => isWriteVerbOrNoun(form) || form === "issue" || form === "log";
  const verb = forms.find((form) => isWriteVerb(form) || form === "set" || (isArticle(second) && mayBeVerb(form)));
  const object = words.slice(1).filter((word) => !isArticle(word));
  return verb && senseOfWriting([verb, ...object]) === "writes" ? "writes" : undefined;
}

// What the text around some capitalised words says of them.
import type { Range } from "@/lib/engine/text/spans";
import { Trait, type Lexicon } from "./lexicon";
import { PEOPLE, PERSONAL_VERBS, PLACE_LEADS, ROLES, STREET_LEADS, THINGS, TITLES, VERBS } from "./name-words";
import { anyOf, fold, setOf } from "./words";

/** How strongly the context speaks of a person. It is added to the weight of the words themselves. */
export const Cue = { against: -2, none: 0, slight: 1, fair: 2, strong: 3, certain: 5 } as const;

const REACH = 48;

/** Matches backwards from the end of a text, so that it fails at the first letter instead of trying every start. */
function ending(pattern: string) {
  const regex = new RegExp(`(?<=(?<![a-zà-ÿ])${pattern})`, "iy");
  return { test: (text: string) => ((regex.lastIndex = text.length), regex.test(text)) };
}

const INTRODUCTION = ending(
  anyOf(`(?:my|his|her|their|your|whose|first|last|full|maiden|middle|family|given|legal|'s)_(?:sur)?name(?:_is|_was|'s|\\?)
    surname_is calls?_me (?:mein|ihr|sein)_name_ist hei(?:ß|ss)[et] [ms]['’]appelle mon_nom_est (?:me_llamo|se_llama)
    mi_nombre_es mi_chiamo mio_nome_è meu_nome_é me_chamo mijn_naam_is ik_heet nazywam_się j[ae]g_hete?r`) + ":? +",
);
const GREETING = ending(
  anyOf(`hi hello hey dear thanks thank_you congrats congratulations good_(?:morning|afternoon|evening) hallo moin
    lieber? danke bonjour salut cher chère merci hola gracias estimad[oa] querid[oa] ciao gentile car[oa] grazie olá
    prezad[oa] beste hoi hej cześć`) + ",? ",
);
const SIGN_OFF = ending(
  anyOf(`regards sincerely faithfully truly yours best wishes cheers thanks thank_you love warmly respectfully grü(?:ß|ss)en?
    gru(?:ß|ss) cordialement saludos atentamente saluti cumprimentos atenciosamente groet(?:en)? hälsningar hilsen`) +
    "(?:[,.!]? {0,2}(?:\\r?\\n[ >]{0,8}){1,3}|, )-{0,2} ?",
);
const INVOLVEMENT = ending(
  anyOf(`(?:signed|written|reported|reviewed|approved|submitted|authored|directed|prepared|requested|posted|founded)[_-]by
    (?:assigned|reassigned|issued|addressed|belongs|registered)_(?:to|with)
    (?:meeting|met|interview|call|chat|lunch|appointment)_with on_behalf_of i_am i['’]m ich_bin je_suis attn\\.? c/o cc
    says told tell ask thank thanks_to ping met starring @?author copyright(?:_?\\(c\\)|_©)?[-\\d,_]*\\d`) + ":? +",
);
const CONVERSATION = ending(
  anyOf("(?:spoke|speak|speaking|talk|talked|talking|married)_(?:to|with) said asked replied remind loop_in née") + " ",
);
const MAIL_ADDRESS = /^"? ?[<([](?:mailto:)?[^\s<>@]{1,64}@/;
const PERSONAL_DETAIL =
  /^(?:,? \(?(?:aged? \d|born\b|DOB\b|n[ée]e\b|who\b|whose\b|Jr\b|Sr\b|Ph\.?D|M\.?D\b|Esq\b|et al\b)|, \d\d,| \(\d\d\)| (?:was born|and I\b|and h(?:is|er)\b|h(?:im|er)self|can be reached)|['’]s (?:wife|husband|son|daughter|mother|father|birthday|passport|salary|phone|e-?mail|address))/;
const JOURNEY = ending(
  `${anyOf("flew fly flying flights? drove driving moved moving travell?(?:ed|ing) trip train")} (?:to|from) `,
);
const PRONOUN = /\b(?:[Hh]e|[Ss]he|[Hh]is|[Hh]er|him|[Mm]y|me)\b/;
const ARTICLES = setOf("the a an this its der die das dem den ein eine einen ihre");
const PLACE_PREPOSITIONS = setOf("in at near into across throughout on im nach dans");
const FIRM =
  /^(?:(?:, | and | & )\p{Lu}[\p{L}'-]+){0,3}(?:,? (?:Inc|LL[CP]|Ltd|PLC|GmbH|Corp|S\.[Ap]|B\.V)\b| (?:and|&|und|et|e) (?:Sons|Co|Partners?|Associates|Söhne|Fils|figli)\b)|^ & \p{Lu}\p{Ll}+ (?:is|was|has)\b/u;

export interface Context {
  readonly cue: number;
  /** An ordinary word in lower case stands beside it, as in a sentence. */
  readonly isInSentence: boolean;
  readonly startsSentence: boolean;
  /** It stands where a town would: after "in" or before a postcode. */
  readonly suitsPlace: boolean;
  /** "He", "her", "my" or the like is near. */
  readonly hasPronoun: () => boolean;
}

/** Undefined where the words are part of an identifier, a path, a company's name or a place's. */
export function contextOf(text: string, { start, end }: Range, lexicon: Lexicon): Context | undefined {
  const before = text.slice(Math.max(0, start - REACH), start);
  const after = text.slice(end, end + REACH + 40);
  const [written, gap] = lastWord(before);
  const previous = fold(written);
  const isBeside = gap === " " || gap === "\xa0";
  const isAbbreviated = (gap === ". " || gap === ".") && previous.length <= 4;
  // "20 ms" and "a miss" are no titles.
  const isTitled =
    TITLES.has(previous) &&
    (written === previous ? isAbbreviated && !/\d ?ms\. ?$/.test(before) : isBeside || isAbbreviated) &&
    !(written === "MS" && isBeside) &&
    !/\d \p{L}+ Dr\.? $/u.test(before);
  if (isInIdentifier(isTitled ? "" : before, after)) return undefined;
  if (FIRM.test(after)) return undefined;
  const isLed = STREET_LEADS.has(previous) || written === "Via" || (PLACE_LEADS.has(previous) && written !== previous);
  if (isLed && (isBeside || (isAbbreviated && previous.length <= 3))) return undefined;

  const next = /^ (?:(?:also|then|later|just|never|has|had|will) )?(\p{Ll}+)/u.exec(after)?.[1] ?? "";
  const suitsPlace =
    (isBeside && (PLACE_PREPOSITIONS.has(previous) || (/^(?:to|from)$/.test(previous) && JOURNEY.test(before)))) ||
    /^,? (?:[A-Z]{2} )?\d{5}\b/.test(after);
  const isInSentence =
    next !== "" || (/^,? $/.test(gap) && /^\p{Ll}/u.test(written)) || /^(?:['’]s|[,:]) \p{L}/u.test(after);
  const startsSentence = !isBeside && gap !== ", ";
  const hasPronoun = () => PRONOUN.test(after) || PRONOUN.test(before);
  const context = (cue: number) => ({ cue, isInSentence, startsSentence, suitsPlace, hasPronoun });

  if (isTitled || INTRODUCTION.test(before)) return context(Cue.certain);
  if (MAIL_ADDRESS.test(after) || SIGN_OFF.test(before) || GREETING.test(before)) return context(Cue.strong);
  if ((isBeside && ARTICLES.has(previous)) || THINGS.has(next)) return context(Cue.against);
  if (PERSONAL_DETAIL.test(after)) return context(Cue.strong);
  if ((isBeside || isAbbreviated) && ROLES.has(previous)) return context(Cue.strong);
  if (suitsPlace) return context(/^['’]s/.test(after) ? Cue.none : -1);
  if (PERSONAL_VERBS.has(fold(next)) || CONVERSATION.test(before)) return context(Cue.strong);
  if (VERBS.has(fold(next)) || INVOLVEMENT.test(before) || /(?:^|\s)@$/.test(before.slice(-2)))
    return context(Cue.fair);
  if ((isBeside || gap === ", ") && PEOPLE.has(previous)) return context(Cue.fair);
  const isSlight =
    (isBeside && (/^(?:by|with|contact|call|email)$/.test(previous) || lexicon.of(previous) & Trait.actor)) ||
    /^(?:['’]s | (?:will|from) )/.test(after) ||
    next.endsWith("ed") ||
    /^(?:was|has|had)$/.test(next) ||
    /^ is (?:a |an |from |very |so |out |off |away )/.test(after) ||
    // A speaker in a transcript.
    (/^: \p{L}\S* \S+ /u.test(after) && /(?:^|\n|\d\] )$/.test(before));
  return context(isSlight ? Cue.slight : Cue.none);
}

/** A quick look, for words that only a title or an introduction could make a name. */
export function mayBeIntroduced(text: string, start: number): boolean {
  const before = text.slice(Math.max(0, start - REACH), start);
  return TITLES.has(fold(lastWord(before)[0])) || INTRODUCTION.test(before);
}

/** The last word of a text, and the few characters after it. */
function lastWord(text: string): [word: string, gap: string] {
  const isLetter = (index: number) => {
    const code = text.charCodeAt(index);
    return code < 0x80 ? (code | 32) >= 97 && (code | 32) <= 122 : code >= 0xc0 && code < 0x530;
  };
  let end = text.length;
  while (end > 0 && end > text.length - 3 && !isLetter(end - 1)) end--;
  let start = end;
  while (start > 0 && isLetter(start - 1)) start--;
  return [text.slice(start, end), text.slice(end)];
}

function isInIdentifier(before: string, after: string): boolean {
  return (
    /(?:[\w)\]]\.|[\w.]\/|[\\$#`&%]|::|\w-|\b(?:new|class|extends|import|typeof|instanceof|interface) )$/.test(
      before.slice(-12),
    ) || /^(?:\.[a-z_]|[(`=\\@]|\/[a-z]|::|<\w+[>,]|\[\]| = | v?\d+\.\d|-\d)/.test(after)
  );
}

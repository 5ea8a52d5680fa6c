// Secrets after their label in running text. The reading does not know that a password may hold any character.
import type { Range } from "@/lib/engine/text/spans";
import { matchAt } from "@/lib/engine/patterns/pii/matching";
import { lineAfter, lineBefore } from "@/lib/engine/patterns/pii/surroundings";
import { SECRET_STEMS, strengthOf, type Strength } from "./labels";
import { isSecret, looksRandom, type Position } from "./values";

const STEMS = new RegExp(SECRET_STEMS.source, "gi");
const NAME_START = /(?:(?:mot de|api|access|secret|private) )?[\p{L}\d_.-]{0,60}$/iu;
const NAME_END = /[\p{L}\d_-]{0,40}/uy;
/** `=`, `:`, `:=` or `=>`, after any closing quote and any type. */
const ASSIGNS =
  /(?:\\?["'`]\]?|\*\*)?[ \t]{0,40}(?:(?:: ?[A-Za-z]+ )?=(?![=~])>?|:=|:(?![:/])(?:\*\*(?= ))?)[ \t]{0,40}/y;
/** `setPassword("…")` and `define("PASSWORD", "…")`. */
const PASSES = /(?:\(|["'], ?)(?=["'][^\n"']{1,200}["']\))/y;
const SAYS =
  /(?: (?:for|of) \S{1,40}(?: \S{1,20})??(?= is|:))?(?: (?:is|was|to|now|set|reset|changed|ist|lautet|est|es|é|è|är|er|on)){0,3}:?[ \t]{1,8}|(?<=は) ?/y;
const QUOTED =
  /[bru]?(?:"((?:[^"\\\n]|\\.){0,4096})"|'([^'\n]{0,4096})'|`([^`\n]{0,4096})`|[“„«]([^”“»\n]{0,200})[”“»])/y;
const BARE = /[^\s"'`]+(?:["'](?=[\w!@#$%^&*])[^\s"'`]+)?/y;
const IN_BRACES = /\{([^}\n]{1,200})\}(?=;)/y;

export function findAssignedSecrets(text: string): Range[] {
  const secrets: Range[] = [];
  STEMS.lastIndex = 0;
  for (let stem; (stem = STEMS.exec(text));) {
    const stemEnd = STEMS.lastIndex;
    const end =
      stemEnd +
      (/[ -~]$|\p{Script=Cyrillic}$/u.test(stem[0]) ? (matchAt(NAME_END, text, stemEnd)?.[0].length ?? 0) : 0);
    STEMS.lastIndex = end;
    if (!/[ \t"'`\\*=:(は]/.test(text.charAt(end))) continue;
    const before = lineBefore(text, stem.index, 100);
    const opening = NAME_START.exec(before)?.[0] ?? "";
    const name = opening + text.slice(stem.index, end);
    const strength = strengthOf(name);
    const secret =
      strength && secretAfter(text, end, { name, strength, before: before.slice(0, before.length - opening.length) });
    if (!secret) continue;
    secrets.push(secret);
    STEMS.lastIndex = secret.end;
  }
  return secrets;
}

interface Named {
  readonly name: string;
  readonly strength: Strength;
  /** Its line, up to the name. */
  readonly before: string;
}

function secretAfter(text: string, nameEnd: number, named: Named): Range | undefined {
  const passes = /(?:^|\.)(?:set|with)[A-Z_]|^[A-Z_]+$/.test(named.name) ? matchAt(PASSES, text, nameEnd) : null;
  const assigns = (passes ?? matchAt(ASSIGNS, text, nameEnd))?.[0];
  const joint = assigns ?? (text[nameEnd] === "は" ? "は" : matchAt(SAYS, text, nameEnd)?.[0]);
  if (joint === undefined) return undefined;
  const start = nameEnd + joint.length;
  const { name, before } = named;
  // The token of a badge is made to be published.
  if (before.endsWith(".svg?")) return undefined;
  const isFlag = /^--?[a-z]/i.test(name) && /(?:^|\s)$/.test(before);
  const isConnection =
    joint === "=" &&
    /^\w+$/.test(name) &&
    /(?:^|[;\s"'])[A-Za-z][\w ]+=[^;=]{0,80}; ?$/.test(before) &&
    !/\b(?:var|let|const|this|function|return)\b/.test(before);
  const strength = isConnection && /^pwd$/i.test(name) ? "password" : named.strength;
  const isSetting =
    (joint === "=" &&
      (isFlag || isConnection || /^-?[A-Z\d_]+$/.test(name) || /[?&]$|\b(?:host|user|dbname)=\S+ $/.test(before))) ||
    (joint === " " && ((isFlag && !/^-/.test(text.charAt(start))) || /^\s*(?:ENV|machine .*) $/.test(before)));

  const quoted = matchAt(QUOTED, text, start) ?? (isConnection ? matchAt(IN_BRACES, text, start) : null);
  // A quote after an open one closes it, as in `"password=" + password`.
  if (quoted && !(isOpen(before + joint, text.charAt(start)) && /^[\s+,.)]/.test(quoted[0].slice(1)))) {
    const value = quoted.slice(1).find((group) => group !== undefined) ?? "";
    const end = start + quoted[0].length - 1;
    const position =
      isSetting && !/\s/.test(value) ? "setting" : assigns || /^[A-Z]+$| is /.test(name + joint) ? "literal" : "loose";
    const isOne = isSecret(value, strength, position === "setting" && /[.([]/.test(value) ? "literal" : position);
    return isOne && !/\? ?["']?$/.test(before) ? { start: end - value.length, end } : undefined;
  }

  const value = bareValue(text, start, before, isSetting);
  const rest = lineAfter(text, start + value.length, 100);
  const opensLine =
    assigns !== undefined && /^[\s>*+-]*(?:export |set )?$/.test(before) && !/^(?:this|self)\./.test(name);
  const isLine =
    opensLine && /^(?:\s+#.*|\s*)$/.test(rest) && !/^\s*[})]/.test(text.slice(start + value.length).slice(0, 40));
  const position: Position =
    isSetting && (!isFlag || joint === "=" || isOnCommandLine(before, value)) ? "setting" : isLine ? "line" : "loose";
  if (opensLine && /^ \w/.test(rest) && isSecret(value + rest.trimEnd(), strength, "line")) {
    return { start, end: start + value.length + rest.trimEnd().length };
  }
  // With nothing but a space after the label, the next word must speak for itself.
  if (!assigns && position === "loose" && !looksRandom(value) && !(strength === "password" && isUnlikeAWord(value)))
    return undefined;
  return isSecret(value, strength, assigns ? position : position === "loose" ? "literal" : position)
    ? { start, end: start + value.length }
    : undefined;
}

const isOpen = (line: string, quote: string) => line.split(quote).length % 2 === 0;

/** A help text says `--password PASSWORD` or `--password to use`, at the start of its line. */
const isOnCommandLine = (before: string, value: string) =>
  /\w\w.*\s$/.test(before) &&
  !/^[A-Z_]+$|^(?:option|flag|argument|parameter|instead|with|from|when|will|must)$/.test(value);

const isUnlikeAWord = (value: string) =>
  value.length >= 6 &&
  !/^\(?\d+[-.][a-z\d.]+\)?$|^[A-Z]+-?\d+$|^\w+\([\w,]*\)$/.test(value) &&
  /[A-Za-z]/.test(value) &&
  /\d|[A-Za-z][!@#$%^&*+(_][A-Za-z!@#$%^&*+]/.test(value) &&
  /\d|[!@#$%^&*+]/.test(value);

/** Up to a space, or to what ends a value in a query or a connection string, less the punctuation around it. */
function bareValue(text: string, start: number, before: string, isSetting: boolean): string {
  let value = matchAt(BARE, text.slice(start, start + 4096), 0)?.[0] ?? "";
  const isQuery = /[?&]$/.test(before);
  const stop = value.search(
    isQuery ? /[&#<)]/ : /; ?$/.test(before) ? /;/ : /[;&,][A-Za-z_][\w.-]{2,40}[=:]|;[A-Z][a-z]+$|<\/|\\n|[。、]|です/,
  );
  if (stop !== -1) value = value.slice(0, stop);
  const isClosing = (char: string, opener: string) =>
    value.endsWith(char) && before.includes(opener) && !value.includes(opener);
  for (let trimmed = 0; trimmed < 4; trimmed++) {
    const isPunctuation = (isSetting ? /[,;\\]$/ : /[,;.:\\]$/).test(value) && !value.endsWith("...");
    if (isPunctuation || isClosing(")", "(") || isClosing("}", "{") || isClosing("]", "[")) value = value.slice(0, -1);
  }
  return value;
}

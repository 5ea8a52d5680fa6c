import { argumentsOf, oneOf, type Argument, type ShellWord, type SimpleCommand } from "@/lib/engine/shell";
import { parametersOf } from "./powershell";
import type { Use } from "./use";

/** `printed` and `pattern` open nothing, unless the command's output goes on to something that might. */
export type WordUse = Use | "printed" | "pattern";
export type WordUses = Map<ShellWord, { readonly use: WordUse; readonly value: string }>;

/** How a program takes its arguments. A word of which this says nothing may be a path. */
interface Grammar {
  /** Options that take a value, by its use. */
  readonly options?: Partial<Record<WordUse, string>>;
  /** The first operand's use, unless one of the options `instead` is given. */
  first?(text: string, operands: number): WordUse;
  readonly instead?: RegExp;
  readonly others?: WordUse;
}

const EXCLUDES = /^--(?:exclude|ignore)(?:-(?:dirs?|patterns?|globs?|regex))?$/;
const DESCRIBES = /^--(?:message|msg|title|body|description|comment|notes?|subject|summary|reason)$/;
const SELECTS = /^--(?:jq|query|filter|format|template|jsonpath|selector|search)$/;
const MAY_NAME_A_FILE = /^--.*(?:file|from|include|glob|path|config|dir|pre)/;
const NEGATED = /^(?:!|:[!^]|:\(exclude\))(?!.*\.\.)[^\s,]*$/;
const SED_OPENS =
  /(?:^|[;{\n\d$])\s{0,8}[rRwW]|(?:^|[^a-zA-Z.\\_-])[gpiI]{0,4}[rRwWe](?![a-zA-Z])|\/[rRwW]\w{0,40}\.\w+$/;

const grep = (options: Grammar["options"]): Grammar => ({
  options: { pattern: "-e --regexp", ...options },
  first: () => "pattern",
  instead: /^-[ef]$|^--(?:reg|file$|files$|fil?$)/,
});
const GREP = grep({ path: "-f -A -B -C -m -d -D --context --max-count" });
const interpreter = (code: string): Grammar => ({ options: { code } });
const filterUse = (text: string) => (/"|\b(?:load|import|include)/.test(text) ? "pattern" : "inert");
const GIT_MESSAGE: Grammar = { options: { inert: "-m --message", path: "-F -C -c -t" } };
const GIT_HISTORY: Grammar = { options: { inert: "--grep", pattern: "-S -G", path: "-L -O" } };

const GRAMMARS = new Map<string, Grammar>(
  Object.entries<Grammar>({
    "grep egrep fgrep zgrep git:grep": GREP,
    "rg ag ack": grep({ path: "-f -g -G -A -B -C -m -t -T -j -E -M -d -r --type --context --max-count" }),
    "jq gojq": { first: filterUse, instead: /^-f$|^--from-file/, options: { path: "-L --indent" } },
    // With one operand, it takes the name of a file that exists for that file.
    yq: { first: (text, operands) => (/\bload|^[^.]/.test(text) ? "path" : operands > 1 ? filterUse(text) : "search") },
    sed: { first: (text) => (SED_OPENS.test(text) ? "path" : "pattern"), instead: /^-[ef]$|^--(?:ex|f)/ },
    "awk gawk": {
      options: { path: "-f -v -F -i" },
      first: (text) => (/getline|system|ARGV|@|[>|]\s*"/.test(text) ? "path" : "pattern"),
      instead: /^-[fEe]$|^--(?:f|exec|source)/,
    },
    "git:commit git:tag git:merge git:stash git:notes": GIT_MESSAGE,
    "git:log git:shortlog git:rev-list": GIT_HISTORY,
    "git:check-ignore": { others: "pattern" },
    gh: { options: { search: "-q" } },
    "git:clean": { options: { inert: "-e" } },
    "zip diff": { options: { inert: "-x" } },
    "ls tree": { options: { inert: "-I" } },
    curl: { options: { text: "-d --data --data-raw --json", path: "-F -T -K -E -H -o -b -c" } },
    python: interpreter("-c"),
    "node bun tsx": interpreter("-e -p --eval --print"),
    "ruby perl": interpreter("-e"),
    php: interpreter("-r"),
    "psql duckdb": { options: { sql: "-c --command" } },
    "mysql mariadb": { options: { sql: "-e --execute" } },
  }).flatMap(([names, grammar]) => names.split(" ").map((name) => [name, grammar] as const)),
);

export const printsItsWords = oneOf("echo printf write-host write-output");
const takesGitValue = oneOf("-C -c --git-dir --work-tree --namespace");

/** The program's name without its version, or for `git` with its subcommand, and where its arguments start. */
export function actionOf({ program, words }: SimpleCommand): [name: string, from: number] {
  if (program === "yq" && /^(?:e|ea|eval|eval-all)$/.test(words[1]?.text ?? "")) return [program, 2];
  if (program !== "git") return [program.replace(/^(python|ruby|php)[\d.]+$/, "$1"), 1];
  for (const { option, value, index } of argumentsOf(words, takesGitValue))
    if (!option) return [`git:${value}`, index + 1];
  return [program, 1];
}

export function usesOfWords(command: SimpleCommand): WordUses {
  const { program, words } = command;
  const uses: WordUses = new Map();
  if (printsItsWords(program) && words[1]?.text !== "-v") {
    for (const word of words.slice(1)) uses.set(word, { use: "printed", value: word.text });
    return uses;
  }
  if (program === "find") return excludedByFind(words);
  const parameters = parametersOf(command);
  const given = parameters?.get("value") ?? parameters?.get("pattern");
  if (given) return uses.set(given, { use: parameters?.has("value") ? "printed" : "pattern", value: given.text });

  const [name, from] = actionOf(command);
  const { options = {}, first, instead, others } = GRAMMARS.get(name) ?? {};
  const known = new Map(
    Object.entries(options).flatMap(([use, names]) =>
      names.split(" ").map((option) => [option, use as WordUse] as const),
    ),
  );
  const useOf = (option: string) => known.get(option) ?? usualUseOf(option);
  const takesValue = (option: string) =>
    useOf(option) !== undefined ||
    (first !== undefined && MAY_NAME_A_FILE.test(option) && !/^--files?-with/.test(option));
  const all = [...argumentsOf(name.endsWith("jq") ? withoutNamedValues(words) : words, takesValue, from)];
  const operands = all.filter(({ option }) => !option);
  const has = (test: RegExp) => all.some(({ option }) => option !== undefined && test.test(option));

  const set = ({ word, value }: Argument, use: WordUse | undefined) => {
    // The shell may turn an unquoted glob into several names, of which the option takes only the first.
    if (use && value !== undefined && !(word.isGlob && word.text === value && use !== "inert"))
      uses.set(word, { use, value });
  };
  const isInverted = GRAMMARS.get(name) === GREP && has(/^-v$|^--invert-match$/);
  const refine = (use?: WordUse) => (use === "pattern" && isInverted ? "inert" : use);
  for (const argument of all) {
    const { option, value = "" } = argument;
    // `@name` stands for the content of a file.
    if (value.startsWith("@")) continue;
    set(argument, NEGATED.test(value) ? "inert" : option ? refine(useOf(option)) : others);
    if (name === "sed" && option === "-e" && words[argument.index + 1]) {
      const word = words[argument.index + 1] as ShellWord;
      set({ word, value: word.text, index: 0 }, first?.(word.text, 0));
    }
  }
  const [operand] = operands;
  if (first && operand && !(instead && has(instead))) set(operand, refine(first(operand.word.text, operands.length)));
  return uses;
}

/** Long options that mean the same to most programs. */
function usualUseOf(option: string): WordUse | undefined {
  if (EXCLUDES.test(option)) return "inert";
  if (DESCRIBES.test(option)) return "text";
  return SELECTS.test(option) ? "search" : undefined;
}

/** `--arg name value` is the one form of option that takes two words. */
function withoutNamedValues(words: readonly ShellWord[]): ShellWord[] {
  const isNamed = (index: number) => /^--(?:arg|argjson|slurpfile|rawfile)$/.test(words[index]?.text ?? "");
  return words.filter((_word, index) => !isNamed(index) && !isNamed(index - 1) && !isNamed(index - 2));
}

/** The names in `! -name x`, `-path x -prune` and the same around a group. */
function excludedByFind(words: readonly ShellWord[]): WordUses {
  const uses: WordUses = new Map();
  const textAt = (index: number) => words[index]?.text ?? "";
  const isNot = (index: number) => textAt(index) === "!" || textAt(index) === "-not";
  const isTest = (index: number) => /^-i?(?:name|path|wholename|regex)$/.test(textAt(index));

  for (let start = 1; start < words.length; start++) {
    const isGroup = textAt(start) === "(";
    if (!isGroup && !isTest(start)) continue;
    let end = start + 1;
    while (isGroup && (isTest(end) || isTest(end - 1) || textAt(end) === "-o")) end++;
    if (isGroup && textAt(end) !== ")") continue;
    const isNegated = isNot(start - 1) && !isNot(start - 2) && !/^-or?$/.test(textAt(end + 1));
    const isPruned = !isNot(start - 1) && textAt(end + 1) === "-prune" && /^-or?$/.test(textAt(end + 2));
    for (const word of isNegated || isPruned ? words.slice(start, end + 1) : [])
      uses.set(word, { use: "inert", value: "" });
    start = end;
  }
  return uses;
}

import { isJsonObject, parseJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { wordsOfName } from "@/lib/engine/patterns/name-words";
import { Allowance, quoteWord } from "@/lib/engine/shell";
import {
  folderOf,
  isFileName,
  namesACommand,
  namesArguments,
  pointsAtFile,
  useOfArgument,
  type Setting,
} from "./argument-uses";
import { mayOpen, maySpellAName, TextJudge } from "./judge";
import { firstOf, type Hit, type ListedFiles } from "./listed-files";
import { isUsualProgram } from "./shapes";
import type { Use } from "./use";

const MAX_JSON_LAYERS = 3;
const MAY_HOLD_A_COMMAND = /command|cmd|arg[svu]|script$|shell|bash|run|exec|code|stdin|input|entrypoint/i;
const OPERATOR = /^(?:[|&;<>]+|\$\(.*\))$|^[^\s;]+;$/;

export interface Opening extends Hit {
  /** The keys and indexes that lead to the argument. */
  readonly argument: readonly (string | number)[];
}

const under = (key: string | number, hit: Hit | Opening | undefined): Opening | undefined =>
  hit && { ...hit, argument: [key, ...("argument" in hit ? hit.argument : [])] };
const isWordList = (value: Json | undefined): value is (string | number)[] =>
  Array.isArray(value) && value.every((item) => typeof item === "string" || typeof item === "number");

/** All that a clean call pays for. False promises that it opens nothing. */
export function mayOpenAny(value: Json | undefined, files: ListedFiles, key = ""): boolean {
  if (typeof value === "string") return files.mayBeIn(value) || (MAY_HOLD_A_COMMAND.test(key) && maySpellAName(value));
  if (Array.isArray(value)) return value.some((item) => mayOpenAny(item, files, key));
  if (!isJsonObject(value)) return false;
  return Object.keys(value).some((name) => files.mayBeIn(name) || mayOpenAny(value[name], files, name));
}

/** Goes through one call's arguments, and gives each text to the reader that its name and its neighbours call for. */
export class ArgumentReader {
  constructor(
    private readonly files: ListedFiles,
    private readonly allowance = new Allowance(),
    private readonly layer = 0,
  ) {}

  inObject(object: JsonObject, outer: Setting, holder: Use = "unknown"): Opening | undefined {
    const setting = outer.hasFile || !pointsAtFile(object) ? outer : { ...outer, hasFile: true };
    const keys = Object.keys(object);
    const folder = folderOf(object);
    const lastWord = (key: string) => wordsOfName(key).at(-1);
    const argumentsKey = keys.find((key) => namesArguments(lastWord(key)) && isWordList(object[key]));
    const programKey = keys.find(
      (key) =>
        typeof object[key] === "string" && (namesACommand(lastWord(key)) || /^(?:program|executable)$/.test(key)),
    );

    return firstOf(keys, (key) => {
      const value = object[key] as Json;
      const inKey = this.#inText(key, holder === "search" || holder === "path" ? holder : "unknown", setting);
      if (inKey) return under(key, inKey);
      if (key === argumentsKey && isWordList(value)) {
        const program = programKey ? String(object[programKey]) : (setting.tool.find(isUsualProgram) ?? "tool");
        // Without a program, the list may start with one.
        const start = !programKey && isUsualProgram(String(value[0])) ? "" : program;
        return under(key, this.#inWords(start, value, setting));
      }
      // In `{files: {"a.txt": "…"}}` the value is the file's content.
      const isFile = holder === "path" && isFileName(key);
      if (isFile && isJsonObject(value)) return under(key, this.inObject(value, { ...setting, hasFile: true }));
      const isContent = isFile && typeof value === "string" && /\s/.test(value);
      const use = isContent ? "inert" : useOfArgument(key, setting);
      if (use === "shell" && isWordList(value) && !/s$/.test(key) && !/\s/.test(String(value[0])))
        return under(key, this.#inWords("", value, setting));
      // Under an operator such as `$group`, `$tags.key` is a field.
      const within = key.startsWith("$") ? { ...setting, fallback: "search" as const } : setting;
      const hit = this.#inValue(value, use === "code" && isShellLanguage(object) ? "shell" : use, within);
      return under(key, hit ?? this.#inFolder(folder, value, use, setting));
    });
  }

  #inFolder(folder: string | undefined, value: Json, use: Use, setting: Setting): Hit | undefined {
    if (folder === undefined || typeof value !== "string" || value === folder) return undefined;
    if (use === "path" || use === "unknown") return this.files.acrossParts([folder, value]);
    return use === "shell" && this.files.mayBeIn(value)
      ? this.#inText(`cd ${quoteWord(folder)}\n${value}`, use, setting)
      : undefined;
  }

  #inValue(value: Json, use: Use, setting: Setting): Hit | undefined {
    if (typeof value === "string") return this.#inText(value, use, setting);
    if (isJsonObject(value)) return this.inObject(value, setting, use);
    if (!Array.isArray(value)) return undefined;
    return firstOf(value.keys(), (index) => under(index, this.#inValue(value[index] as Json, use, setting)));
  }

  #inWords(program: string, words: readonly (string | number)[], setting: Setting): Hit | undefined {
    const texts = words.map(String);
    const lines = new Set([
      texts.map(quoteWord).join(" "),
      // Some tools join the words and hand them to a shell.
      texts.map((word) => (OPERATOR.test(word) ? word : quoteWord(word))).join(" "),
    ]);
    return firstOf(lines, (line) => this.#inText(`${program} ${line}`, "shell", setting));
  }

  #inText(text: string, use: Use, setting: Setting): Hit | undefined {
    if (use === "inert" || !mayOpen(text, this.files)) return undefined;
    return new TextJudge(this.files, this.allowance, text.length, (json, as) => this.#inJson(json, as, setting)).opened(
      text,
      use,
    );
  }

  /** JSON in a string is read as arguments are. Null if the text is not JSON. */
  #inJson(text: string, use: Use, setting: Setting): Hit | undefined | null {
    if (!/^\s*[{[]\s*["{[]/.test(text)) return null;
    let value: Json;
    try {
      value = parseJson(text);
    } catch {
      return null;
    }
    if (this.layer >= MAX_JSON_LAYERS) return this.files.anywhereIn(text);
    const inner = new ArgumentReader(this.files, this.allowance, this.layer + 1);
    // A body that is sent elsewhere is not run by this tool.
    const tool = use === "text" ? [] : setting.tool;
    const hit = inner.#inValue(value, use === "search" ? use : "unknown", { ...setting, tool, hasFile: false });
    return hit && { pattern: hit.pattern, name: hit.name };
  }
}

function isShellLanguage({ language, lang = language }: JsonObject): boolean {
  return typeof lang === "string" && /^(?:(?:ba|z|k)?sh|shell|powershell|pwsh|cmd)$/i.test(lang);
}

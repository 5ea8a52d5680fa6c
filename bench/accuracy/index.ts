// Precision and recall of `pii_detection` on a labelled set.
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { PII_TYPES, piiDetectionSchema } from "@/lib/contracts/hooks/patterns/pii-detection";
import { printFalseAlarms } from "../false-alarms";
import { printTable } from "../table";
import { InputError, parseLabelledSet, type Sample } from "./labelled-set";
import { scoreSamples, type Mistake, type Score } from "./score";

const USAGE = "Usage: npm run bench -- accuracy FILE [--misses] [--regions US,GB]";
const OPTIONS = { misses: { type: "boolean" }, regions: { type: "string", default: "US" } } as const;
const CONTEXT = 30;

export async function benchAccuracy(args: string[]): Promise<void> {
  try {
    const { file, misses, options } = readArguments(args);
    const samples = readSamples(file);
    const score = scoreSamples(samples, options);
    printScore(score, samples);
    if (misses) console.log(`\n${score.mistakes.map(describe).join("\n") || "No misses and no false alarms."}`);
    printFalseAlarms();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
    process.exitCode = 2;
  }
}

function readArguments(args: string[]) {
  let parsed;
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${(error as Error).message}\n${USAGE}`);
  }
  const [file, ...more] = parsed.positionals;
  if (file === undefined || more.length > 0) throw new InputError(USAGE);
  const regions = parsed.values.regions.split(",").map((region) => region.trim().toUpperCase());
  const { data: options, error } = piiDetectionSchema.safeParse({ types: PII_TYPES, regions });
  if (!options) throw new InputError(`--regions: ${error.issues[0]?.message}`);
  return { file, options, misses: parsed.values.misses };
}

function readSamples(file: string): Sample[] {
  try {
    // npm runs a script in the project's root, and says where it was called from.
    return parseLabelledSet(readFileSync(path.resolve(process.env.INIT_CWD ?? "", file)));
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${(error as Error).message}`);
  }
}

const percent = (part: number, whole: number) => (whole === 0 ? "-" : `${((100 * part) / whole).toFixed(1)}%`);

function printScore({ types, untyped }: Score, samples: readonly Sample[]): void {
  printTable(
    `Accuracy on ${samples.length} texts. A finding and a labelled span of one type match if they overlap.`,
    types.map(({ type, found, labelled }) => ({
      Type: type,
      Precision: `${percent(found.matched, found.spans)} (${found.matched}/${found.spans})`,
      Recall: `${percent(labelled.matched, labelled.spans)} (${labelled.matched}/${labelled.spans})`,
      "Precision by character": percent(found.matchedCharacters, found.characters),
      "Recall by character": percent(labelled.matchedCharacters, labelled.characters),
    })),
  );
  const all = samples.reduce((sum, { spans }) => sum + spans.length, 0);
  const without = [...untyped.values()].reduce((sum, count) => sum + count, 0);
  const labels = [...untyped].sort((a, b) => b[1] - a[1]).map(([label, count]) => `${label} ${count}`);
  const list = labels.length > 0 ? `: ${labels.join(", ")}` : "";
  console.log(`\n${without} of ${all} labelled spans (${percent(without, all)}) have no type here${list}.`);
}

function describe({ kind, type, sample: { line, text }, start, end }: Mistake): string {
  const before = text.slice(Math.max(0, start - CONTEXT), start);
  const excerpt = `${before}«${text.slice(start, end)}»${text.slice(end, end + CONTEXT)}`;
  return `line ${line}, ${type}, ${kind}: ${JSON.stringify(excerpt)}`;
}

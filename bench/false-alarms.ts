// How often the patterns harm files that hold nothing to protect: a seeded sample of the installed packages.
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { BlockList, isIP } from "node:net";
import path from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { piiDetectionSchema } from "@/lib/contracts/hooks/patterns/pii-detection";
import { CARD_FINDER } from "@/lib/engine/patterns/pii/cards";
import { piiFinder, type Finding } from "@/lib/engine/patterns/pii/finder";
import { findInText } from "@/lib/engine/reading";
import { printTable } from "./table";

const USAGE = "Usage: npm run bench -- false-alarms [--seed TEXT] [--files N] [--list]";
const PACKAGES = path.join(import.meta.dirname, "../node_modules");
const SAMPLE = { seed: "6", files: 2000 };
/** Without a limit, a few packages of thousands of like files would be most of the sample. */
const FILES_PER_PACKAGE = 10;
const MAX_BYTES = 256 * 1024;

const DEFAULTS = piiDetectionSchema.parse({});
const SETTINGS = {
  "pii_detection, default types": DEFAULTS,
  "with secret, iban and national_id": piiDetectionSchema.parse({
    types: [...DEFAULTS.types, "secret", "iban", "national_id"],
  }),
};

/** The private networks, and those that stand for real hosts in documentation. */
const HOSTS = new BlockList();
for (const network of [
  "10.0.0.0/8",
  "172.16.0.0/12",
  "192.168.0.0/16",
  "192.0.2.0/24",
  "198.51.100.0/24",
  "203.0.113.0/24",
]) {
  const [address = "", bits] = network.split("/");
  HOSTS.addSubnet(address, Number(bits));
}
const COUNTRIES = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
const GENERIC_DOMAINS = /^(?:COM|ORG|NET|EDU|GOV|INFO|DEV)$/;

/** The URL that this offset stands in, as the platform's own parser reads it. */
function urlAround(text: string, offset: number): URL | undefined {
  const head = /[a-z]+:\/\/[^\s/"'`<]*$/.exec(text.slice(Math.max(0, offset - 80), offset))?.[0];
  const url = head && head + /^[^\s/"'`>]*/.exec(text.slice(offset, offset + 200))?.[0];
  return url && URL.canParse(url) ? new URL(url) : undefined;
}

/**
 * Whether a change is right, by checks that share nothing with the detectors. What they cannot confirm counts as
 * wrong, even if it is personal.
 */
function isConfirmed({ type, start, end }: Finding, text: string): boolean {
  const value = text.slice(start, end);
  const url = urlAround(text, start);
  const before = text.slice(Math.max(0, start - 16), start);
  if (type === "secret") {
    const isAssigned = /password["']?: ["']$/.test(before) && /^[\w-]*\d[\w-]*$/.test(value);
    return isAssigned || (url?.password === value && /^\w+$/.test(value));
  }
  if (type === "phone_number") return /phone["']?: ["']$/.test(before);
  if (type === "ip_address")
    return isIP(value) === 6 || (isIP(value) === 4 && (url?.hostname === value || HOSTS.check(value)));
  if (type !== "email" || !z.email().safeParse(value).success || url || /^git@|@\d+\.\d/.test(value)) return false;
  const ending = value.slice(value.lastIndexOf(".") + 1).toUpperCase();
  const isDeclared = /(?:\w <|mailto:|"email": ")$/.test(before);
  return isDeclared || GENERIC_DOMAINS.test(ending) || (ending.length === 2 && COUNTRIES.of(ending) !== undefined);
}

/** Text files in the order of a hash of the seed and their path, so that the same packages give the same sample. */
function* sampleOf({ seed, files }: typeof SAMPLE): Generator<{ name: string; text: string }> {
  const ranked = readdirSync(PACKAGES, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(PACKAGES, path.join(entry.parentPath, entry.name)).replaceAll(path.sep, "/"))
    .filter((name) => !name.startsWith("."))
    .map((name) => ({ name, rank: createHash("sha256").update(`${seed} ${name}`).digest("hex") }))
    .sort((a, b) => (a.rank < b.rank ? -1 : 1));
  const taken = new Map<string, number>();
  let left = files;
  for (const { name } of ranked) {
    const owner = /^(?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(name)?.[0] ?? "";
    const file = path.join(PACKAGES, name);
    if ((taken.get(owner) ?? 0) >= FILES_PER_PACKAGE || statSync(file).size > MAX_BYTES) continue;
    const bytes = readFileSync(file);
    if (bytes.length === 0 || bytes.includes(0) || !isUtf8(bytes)) continue;
    taken.set(owner, (taken.get(owner) ?? 0) + 1);
    yield { name, text: bytes.toString() };
    if (--left === 0) return;
  }
}

export function printFalseAlarms(sample = SAMPLE, list = false): void {
  const files = [...sampleOf(sample)];
  const alarms = new Set<string>();
  const note = (name: string, text: string, type: string, { start, end }: { start: number; end: number }) => {
    const excerpt = `${text.slice(Math.max(0, start - 40), start)}«${text.slice(start, Math.min(end, start + 60))}»${text.slice(end, end + 20)}`;
    alarms.add(`${name}, ${type}: ${JSON.stringify(excerpt)}`);
  };
  const share = (count: number) => `${count} (${((100 * count) / files.length).toFixed(2)}%)`;

  const rows = Object.entries(SETTINGS).map(([setting, options]) => {
    let [right, wrong] = [0, 0];
    for (const { name, text } of files) {
      const findings = findInText(text, piiFinder(options, Date.now())) as Finding[];
      const unconfirmed = findings.filter((finding) => !isConfirmed(finding, text));
      for (const finding of unconfirmed.slice(0, 3)) note(name, text, finding.type, finding);
      if (unconfirmed.length > 0) wrong++;
      else if (findings.length > 0) right++;
    }
    return { Pattern: setting, "Rightly changed": share(right), "Wrongly changed or withheld": share(wrong) };
  });
  const withheld = files.filter(({ name, text }) => {
    const [card] = findInText(text, CARD_FINDER);
    if (card) note(name, text, "withheld", card);
    return card !== undefined;
  });
  rows.push({
    Pattern: "credit_card_blocking",
    "Rightly changed": "-",
    "Wrongly changed or withheld": share(withheld.length),
  });

  printTable(`False alarms in ${files.length} text files of node_modules, seed ${sample.seed}`, rows);
  if (list) console.log(`\n${[...alarms].join("\n") || "No false alarms."}`);
}

export function benchFalseAlarms(args: string[]): void {
  const options = { seed: { type: "string" }, files: { type: "string" }, list: { type: "boolean" } } as const;
  let values;
  try {
    ({ values } = parseArgs({ args, options }));
    if (!/^[1-9]\d*$/.test(values.files ?? "1")) throw new Error("--files takes a whole number above 0");
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exitCode = 2;
    return;
  }
  printFalseAlarms({ seed: values.seed ?? SAMPLE.seed, files: Number(values.files ?? SAMPLE.files) }, values.list);
}

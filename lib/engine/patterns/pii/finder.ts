import type { PiiDetectionOptions, PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";
import { passageOf, type Finder, type Passage } from "@/lib/engine/reading";
import { mergeSpans, type Span } from "@/lib/engine/text/spans";
import { customSearch } from "./custom-pattern";
import type { Detector, Found, Hint, Kind } from "./kind";
import { KINDS } from "./kinds";
import { isPlainLabel, Label } from "./labels/label";

export type Finding = Span & Found & { readonly type: string };
/**
 * Told of each finding, after overlapping ones are joined. Gives what is to stand in its place. `sensitive` is what
 * to remove from the rest of the payload and from the audit: the value, or if that is an ordinary word, its phrase.
 */
export type Replace = (type: string, value: string, placeholder: string, sensitive: string) => string;

interface Search extends Pick<Kind, "placeholder" | "labels" | "otherLabels" | "acrossValues"> {
  readonly type: string;
  readonly hint?: Hint;
  readonly detect: Detector;
}

interface Compiled extends Required<Pick<Finder, "vocabulary" | "mayMatch">> {
  readonly searches: readonly Search[];
  /** Of the vocabulary, the labels that name personal data. */
  namesData(label: string): boolean;
}

const LONGEST_HEADING = 200;

const mayBeWords = (type: PiiType) => type === "secret" || type === "person_name" || type === "street_address";

const compiled = new WeakMap<PiiDetectionOptions, Compiled>();

/** Loads what the chosen types need, once for these options. */
export function compileTypes(options: PiiDetectionOptions): Compiled {
  const known = compiled.get(options);
  if (known) return known;
  const searches = KINDS.filter(({ type }) => options.types.includes(type)).map((kind) => ({
    ...kind,
    hint: typeof kind.hint === "function" ? kind.hint(options) : kind.hint,
    detect: kind.compile(options),
  }));
  const labels = searches.flatMap((search) => search.labels ?? []);
  const others = [...new Set(searches.flatMap((search) => search.otherLabels ?? []))];
  const judged = searches.filter(({ otherLabels }) => otherLabels);
  const namesData = (label: string) => labels.some((each) => each.has(label));
  const mayHoldLabel = Label.mayBeInAny(labels);
  const types: Compiled = {
    searches,
    namesData,
    vocabulary: {
      // Other labels are common words, and a long text is worth reading for them only if it has something to judge.
      mayBeIn: (text) =>
        text.length > LONGEST_HEADING
          ? mayHoldLabel(text) || judged.some(({ hint }) => hint?.test(text) ?? true)
          : true,
      has: (label) =>
        (mayHoldLabel(label) && namesData(label)) || (isPlainLabel(label) && others.some((other) => other.has(label))),
    },
    mayMatch: (text) => searches.some(({ hint }) => !hint || hint.test(text)) || mayHoldLabel(text),
  };
  compiled.set(options, types);
  return types;
}

function isHinted({ hint, labels }: Search, text: string): boolean {
  return !hint || hint.test(text) || (labels?.mayBeIn(text) ?? false);
}

function findingsIn(passage: Passage, searches: readonly Search[], time: number): Finding[] {
  const findings: Finding[] = [];
  for (const search of searches) {
    const { type, placeholder, labels, detect } = search;
    if (!isHinted(search, passage.text) && !(labels && passage.values.some(({ label }) => labels.has(label)))) continue;
    for (const { start, end, onlyAs } of detect(passage, time))
      findings.push({ start, end, onlyAs, replacement: placeholder, type });
  }
  return mergeSpans(findings);
}

/** A finder for one payload. */
export function piiFinder(options: PiiDetectionOptions, time: number, replace?: Replace): Finder {
  const custom = options.custom_patterns.map(({ name, pattern, replacement }): Search => {
    const search = customSearch(name, pattern);
    return { type: name, placeholder: replacement, detect: ({ text }) => search(text) };
  });
  const types = compileTypes(options);
  const searches = [...types.searches, ...custom];
  const mayMatch = (text: string) => custom.length > 0 || types.mayMatch(text);
  const replaced = (text: string, found: Finding): Finding => {
    if (!replace) return found;
    const { start, end, onlyAs, type } = found;
    const value = text.slice(start, end);
    return { start, end, onlyAs, replacement: replace(type, value, found.replacement, onlyAs ?? value), type };
  };

  return {
    vocabulary: types.vocabulary,
    mayMatch,
    needs: custom.length === 0 && !options.types.some(mayBeWords) ? /[\d@]/ : undefined,
    find(passage) {
      const isWorthIt = mayMatch(passage.text) || passage.values.some(({ label }) => types.namesData(label));
      return isWorthIt ? findingsIn(passage, searches, time).map((found) => replaced(passage.text, found)) : [];
    },
    // An admin's own pattern may have been written for the encoded form.
    asWritten:
      custom.length > 0
        ? {
            mayMatch,
            find: (passage) => findingsIn(passage, custom, time).map((found) => replaced(passage.text, found)),
          }
        : undefined,
    across(text, found) {
      const parts = types.searches.flatMap(({ type, placeholder, acrossValues }) =>
        (acrossValues?.(text) ?? []).map((part): Finding => ({ ...part, replacement: placeholder, type })),
      );
      // An admin's own pattern may match JSON text and none of its keys or values alone, as one for `"token": "…"` does.
      const matches = custom.length > 0 && text.includes('"') ? findingsIn(passageOf(text), custom, time) : [];
      if (parts.length + matches.length === 0) return found;
      const overQuotes = matches.filter(({ start, end }) => text.slice(start, end).includes('"'));
      let next = 0;
      const spanning = mergeSpans(parts.concat(overQuotes)).filter(({ start, end }) => {
        while ((found[next]?.end ?? Infinity) <= start) next++;
        return (found[next]?.start ?? Infinity) >= end;
      });
      return spanning.length > 0 ? mergeSpans(found.concat(spanning.map((each) => replaced(text, each)))) : found;
    },
  };
}

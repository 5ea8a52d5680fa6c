import type { PiiDetectionOptions } from "@/lib/contracts/hooks/patterns/pii-detection";
import { passageOf, type Finder, type Passage } from "@/lib/engine/reading";
import { mergeSpans, type Span } from "@/lib/engine/text/spans";
import { customSearch } from "./custom-pattern";
import type { Detector, Found, Kind } from "./kind";
import { KINDS } from "./kinds";

export type Finding = Span & Found & { readonly type: string };
/**
 * Told of each finding, after overlapping ones are joined. Gives what is to stand in its place. `sensitive` is what
 * to remove from the rest of the payload and from the audit: the value, or if that is an ordinary word, its phrase.
 */
export type Replace = (type: string, value: string, placeholder: string, sensitive: string) => string;

interface Search extends Pick<Kind, "placeholder" | "hint" | "labels"> {
  readonly type: string;
  readonly detect: Detector;
}

const compiled = new WeakMap<PiiDetectionOptions, readonly Search[]>();

/** Loads what the chosen types need, once for these options. */
export function compileTypes(options: PiiDetectionOptions): readonly Search[] {
  let searches = compiled.get(options);
  if (!searches) {
    const chosen = KINDS.filter(({ type }) => options.types.includes(type));
    compiled.set(options, (searches = chosen.map((kind) => ({ ...kind, detect: kind.compile(options) }))));
  }
  return searches;
}

function isHinted({ hint, labels }: Search, text: string): boolean {
  return !hint || hint.test(text) || (labels?.mayBeIn(text) ?? false);
}

function findingsIn(passage: Passage, searches: readonly Search[], time: number): Finding[] {
  const findings: Finding[] = [];
  for (const search of searches) {
    const { type, placeholder, labels, detect } = search;
    if (!isHinted(search, passage.text) && !passage.values.some(({ label }) => labels?.has(label))) continue;
    for (const found of detect(passage, time)) findings.push({ ...found, replacement: placeholder, type });
  }
  return mergeSpans(findings);
}

/** A finder for one payload. */
export function piiFinder(options: PiiDetectionOptions, time: number, replace?: Replace): Finder {
  const custom = options.custom_patterns.map(({ name, pattern, replacement }): Search => {
    const search = customSearch(name, pattern);
    return { type: name, placeholder: replacement, detect: ({ text }) => search(text) };
  });
  const searches = [...compileTypes(options), ...custom];
  const replaced = (text: string, found: Finding): Finding => {
    if (!replace) return found;
    const value = text.slice(found.start, found.end);
    return { ...found, replacement: replace(found.type, value, found.replacement, found.onlyAs ?? value) };
  };

  return {
    vocabulary: {
      mayBeIn: (text) => searches.some(({ labels }) => labels?.mayBeIn(text)),
      has: (label) => searches.some(({ labels }) => labels?.has(label)),
    },
    mayMatch: (text) => searches.some((search) => isHinted(search, text)),
    find: (passage) => findingsIn(passage, searches, time).map((found) => replaced(passage.text, found)),
    // An admin's own pattern may match JSON text and none of its keys or values alone, as one for `"token": "…"` does.
    across(text, found) {
      if (custom.length === 0 || !text.includes('"')) return found;
      let next = 0;
      const spanning = findingsIn(passageOf(text), custom, time).filter(({ start, end }) => {
        while ((found[next]?.end ?? Infinity) <= start) next++;
        return (found[next]?.start ?? Infinity) >= end && text.slice(start, end).includes('"');
      });
      return spanning.length > 0 ? mergeSpans(found.concat(spanning.map((each) => replaced(text, each)))) : found;
    },
  };
}

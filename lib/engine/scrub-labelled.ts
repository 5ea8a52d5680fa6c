import type { Finder } from "./reading";
import { labelledValueOf } from "./text/labelled-value";

/** One list is used for a payload, and then for each reason and path of the record. */
const known = new WeakMap<readonly string[], ReadonlyMap<string, ReadonlySet<string>>>();

function valuesByLabelOf(sensitive: readonly string[]) {
  const valuesByLabel = new Map<string, Set<string>>();
  for (const entry of sensitive) {
    const { label, value } = labelledValueOf(entry) ?? {};
    if (label && value) valuesByLabel.set(label, (valuesByLabel.get(label) ?? new Set<string>()).add(value));
  }
  known.set(sensitive, valuesByLabel);
  return valuesByLabel;
}

/** Finds the values that are sensitive only under their label. Undefined if the list has none. */
export function labelledFinderOf(sensitive: readonly string[], replacement: string): Finder | undefined {
  const valuesByLabel = known.get(sensitive) ?? valuesByLabelOf(sensitive);
  if (valuesByLabel.size === 0) return undefined;
  return {
    vocabulary: { mayBeIn: () => true, has: (label) => valuesByLabel.has(label) },
    mayMatch: () => true,
    find: ({ text, values }) =>
      values
        .filter(({ label, start, end }) => valuesByLabel.get(label)?.has(text.slice(start, end)))
        .map(({ start, end }) => ({ start, end, replacement })),
    unreadable: replacement,
  };
}

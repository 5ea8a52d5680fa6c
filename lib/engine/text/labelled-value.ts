const MARK = "\u001f";

/** An entry of a list of sensitive values that stands for `value` only where it has this label. */
export function underLabel(label: string, value: string): string {
  return `${MARK}${label}${MARK}${value}`;
}

/** The parts of an entry that `underLabel` made. */
export function labelledValueOf(entry: string): { label: string; value: string } | undefined {
  if (!entry.startsWith(MARK)) return undefined;
  const [, label, value, more] = entry.split(MARK);
  return label && value && more === undefined ? { label, value } : undefined;
}

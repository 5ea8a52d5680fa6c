const VARIABLE = /\{(\w+)\}/g;

export function extractTemplateVars(template: string): string[] {
  return [...template.matchAll(VARIABLE)].map(([, name]) => name as string);
}

export function checkTemplate(template: string): void {
  if (/[{}]/.test(template.replace(VARIABLE, ""))) {
    throw new TypeError(`"${template}" has a brace that is not part of a plain {variable}`);
  }
}

/**
 * The variables of `uri`, or null when it does not fit. A variable is one or more characters other than `/`.
 * Values stay percent-encoded, so `%2F` cannot smuggle in a path separator.
 */
export function matchTemplate(template: string, uri: string): Record<string, string> | null {
  const patterns = template.split("/");
  const segments = uri.split("/", patterns.length + 1);
  if (segments.length !== patterns.length) return null;

  const values = new Map<string, string>();
  for (const [index, pattern] of patterns.entries()) {
    const found = matchSegment(pattern, segments[index] as string);
    if (!found) return null;
    for (const [name, value] of found) {
      if ((values.get(name) ?? value) !== value) return null;
      values.set(name, value);
    }
  }
  return Object.fromEntries(values);
}

/** Takes what a greedy regular expression would, from the right, without its backtracking. */
function matchSegment(pattern: string, segment: string): [name: string, value: string][] | null {
  // Literals at the even places, variable names between them.
  const parts = pattern.split(VARIABLE);
  if (parts.length === 1) return pattern === segment ? [] : null;
  const [head, tail] = [parts[0], parts.at(-1)] as [string, string];
  if (!segment.startsWith(head) || !segment.endsWith(tail)) return null;

  const found: [string, string][] = [];
  let end = segment.length - tail.length;
  for (let at = parts.length - 2; at > 0; at -= 2) {
    const literal = parts[at - 1] as string;
    const start = at === 1 ? 0 : segment.lastIndexOf(literal, end - literal.length - 1);
    if (start < 0 || start + literal.length >= end) return null;
    found.unshift([parts[at] as string, segment.slice(start + literal.length, end)]);
    end = start;
  }
  return found;
}

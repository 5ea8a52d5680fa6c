import type { Part, Reading } from "./read-schema";

/** By part: those of its required fields that may be absent. */
export type Excused = ReadonlyMap<Part, ReadonlySet<string>>;

/** The part, and those that always apply with it. */
function withConjoined(part: Part): Part[] {
  const found = new Set([part]);
  for (const { children } of found)
    for (const child of children) if (child.keyword === "$ref" || child.keyword === "allOf") found.add(child.part);
  return [...found];
}

/** Generators list a field with a default as required when they describe the input as it is after parsing. */
export function requiredWithDefaults({ parts }: Reading): Excused {
  const excused = new Map<Part, Set<string>>();
  for (const whole of parts.some(({ hasDefault }) => hasDefault) ? parts : []) {
    const together = withConjoined(whole);
    const fields = together.flatMap(({ children }) => children.filter(({ keyword }) => keyword === "properties"));
    const defaulted = new Set(
      fields.filter(({ part }) => withConjoined(part).some(({ hasDefault }) => hasDefault)).map(({ key }) => key),
    );
    for (const part of together) {
      const required = part.assertions.flatMap(([name, value]) => (name === "required" ? (value as string[]) : []));
      for (const name of required.filter((each) => defaulted.has(each)))
        excused.set(part, (excused.get(part) ?? new Set<string>()).add(name));
    }
  }
  return excused;
}

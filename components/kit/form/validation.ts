import type { z } from "zod";
import { issuesOf, type Issue } from "@/lib/contracts/errors";

/** Plain words for zod's stock messages. A message that the schema gives itself wins. */
const plainMessage: z.core.$ZodErrorMap = (issue) => {
  if (issue.input === undefined) return "Required";
  if (issue.code === "invalid_type" && issue.expected === "int") return "Enter a whole number";
  if (issue.code === "invalid_type" && issue.expected === "number") return "Enter a number";
  const unit = "origin" in issue && issue.origin === "string" ? " characters" : "";
  if (issue.code === "too_big" && issue.inclusive) return `At most ${issue.maximum}${unit}`;
  if (issue.code !== "too_small" || !issue.inclusive) return undefined;
  if (issue.minimum === 1 && issue.origin !== "number") return unit ? "Required" : "Add at least one";
  return `At least ${issue.minimum}${unit}`;
};

/** A cleared field holds `undefined`; the schema and the server must see no key at all. */
export function withoutCleared(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutCleared);
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const kept = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(kept.map(([key, member]) => [key, withoutCleared(member)]));
}

export function validate<Output>(schema: z.ZodType<Output>, values: unknown): { data?: Output; issues: Issue[] } {
  const parsed = schema.safeParse(withoutCleared(values), { error: plainMessage });
  return parsed.success ? { data: parsed.data, issues: [] } : { issues: issuesOf(parsed.error) };
}

/** The most specific of `fields` that holds `path`. */
export function fieldFor(path: string, fields: string[]): string | null {
  const holders = fields.filter((field) => path === field || path.startsWith(`${field}.`));
  return holders.sort((a, b) => b.length - a.length)[0] ?? null;
}

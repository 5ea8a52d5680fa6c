import type { HookTrace } from "@/lib/contracts/audit";
import { getOwn, isJsonObject, parseJson, setOwn, stringifyJson, type Json } from "@/lib/contracts/json";
import type { PatternName } from "@/lib/contracts/hooks/patterns";
import { fromPointer } from "@/lib/engine/compare";
import { applySpans } from "@/lib/engine/text/spans";
import { prefixIn, tokensIn } from "@/lib/engine/tokens/shape";
import { changingTraces } from "@/lib/proof/traces";

/** For each placeholder of `pii_detection`, a value that is reserved for examples or known as one. */
const EXAMPLES: Record<string, string> = {
  EMAIL: "made.up@example.org",
  CC: "4111 1111 1111 1111",
  SSN: "078-05-1120",
  IP: "192.0.2.1",
  DOB: "born 1990-01-31",
  PHONE: "+1 202 555 0100",
};
const LARGE_NUMBER = 1_000_000;
const WRAPPING_DEPTH = 8;

/** A text that a hook of this pattern blocks. */
export function blockedTextFor(pattern: PatternName | undefined): string | undefined {
  if (pattern === "credit_card_blocking") return EXAMPLES.CC;
  return pattern === "pii_detection" ? Object.values(EXAMPLES).join(", ") : undefined;
}

export function withPlaceholdersFilled<Payload extends Json>(payload: Payload, text = "made-up-value"): Payload {
  const fill = (placeholder: string, type?: string) => (type ? (EXAMPLES[type] ?? placeholder) : text);
  const stored = stringifyJson(payload);
  const examples = tokensIn(stored).map((found) => ({
    ...found,
    replacement: EXAMPLES[prefixIn(found.token)] ?? text,
  }));
  const filled = applySpans(stored, examples).replace(/\[(?:([A-Z]+)_)?REDACTED\]/g, fill);
  return parseJson(filled, WRAPPING_DEPTH) as Payload;
}

/** Raises, in place, the numbers of an input that hooks changed, which they will have capped. */
export function liftCaps(input: Json, traces: readonly HookTrace[]): void {
  const pointers = changingTraces(traces).flatMap(({ event, changed }) => (event === "pre_tool_use" ? changed : []));
  const member = (value: Json | undefined, key: string) => (isJsonObject(value) ? getOwn(value, key) : undefined);
  for (const path of pointers.map(fromPointer)) {
    const key = path.pop() ?? "";
    const parent = path.reduce(member, input);
    if (isJsonObject(parent) && typeof member(parent, key) === "number") setOwn(parent, key, LARGE_NUMBER);
  }
}

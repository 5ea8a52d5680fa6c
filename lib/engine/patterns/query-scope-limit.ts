import { RawNumber, type Json } from "@/lib/contracts/json";
import type { QueryScopeLimitOptions } from "@/lib/contracts/hooks/patterns/query-scope-limit";
import { rewriteInput, type Rewriter } from "@/lib/engine/text/walk";
import type { HookHandler } from "@/lib/engine";
import { FieldNames } from "./fields/field-names";

export function queryScopeLimit({ fields, max }: QueryScopeLimitOptions): HookHandler {
  const names = new FieldNames(fields);
  const exceeds = (amount: number) => amount > max || amount < 0;

  function cap(value: Json): Json {
    if (typeof value === "number" || value instanceof RawNumber) return exceeds(Number(value)) ? max : value;
    if (typeof value === "string") return readingsOf(value).some(exceeds) ? String(max) : value;
    return value;
  }

  const rewriter: Rewriter = {
    text: (text, { name }) => (name !== undefined && names.has(name) ? (cap(text) as string) : text),
    number: (number, { name }) => (name !== undefined && names.has(name) ? cap(number) : number),
  };
  return {
    pre(call) {
      const input = rewriteInput(call.input, rewriter);
      if (input === call.input) return { action: "allow" };
      return { action: "allow", input, reason: `Capped at ${max}`, sensitive: [] };
    },
  };
}

/** The numbers that an upstream might read in a string: `1e9`, `0x400`, ` 9000 `, `9,000`, `9000 rows`, `inf`. */
function readingsOf(text: string): number[] {
  const compact = text.normalize("NFKC").replace(/[\s,_']/g, "");
  return [Number(compact), parseFloat(compact), /^[+-]?inf(inity)?$/i.test(compact) ? Infinity : NaN];
}

import { isJsonObject, stringifyJson, type Json } from "@/lib/contracts/json";

export interface PayloadField {
  /** CEL. */
  expression: string;
  name: string;
  example?: string;
}

const MAX_FIELDS = 100;
const EXAMPLE_LENGTH = 40;

export function member(owner: string, key: string): string {
  const isPlain = /^[A-Za-z_]\w*$/.test(key) && !["true", "false", "null", "in"].includes(key);
  return isPlain ? `${owner}.${key}` : `${owner}[${JSON.stringify(key)}]`;
}

/** The values within a payload, each with the expression that reads it. A list counts as one, and so does its first item. */
export function fieldsOf(payload: Json | undefined): PayloadField[] {
  const fields: PayloadField[] = [];
  function visit(value: Json | undefined, expression: string, name: string) {
    if (value === undefined || fields.length === MAX_FIELDS) return;
    if (isJsonObject(value)) {
      for (const [key, child] of Object.entries(value)) visit(child, member(expression, key), key);
      return;
    }
    fields.push({ expression, name, example: stringifyJson(value).slice(0, EXAMPLE_LENGTH) });
    if (Array.isArray(value)) visit(value[0], `${expression}[0]`, name);
  }
  visit(payload, "ctx.trigger", "value");
  return fields;
}

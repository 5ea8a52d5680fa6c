import { isJsonObject, RawNumber, setOwn, type Json, type JsonObject } from "@/lib/contracts/json";
import type { QueryScopeLimitOptions } from "@/lib/contracts/hooks/patterns/query-scope-limit";
import type { Call, HookHandler, Verdict } from "@/lib/engine";
import { FieldNames } from "./fields/field-names";
import { definitionOf, intentOf } from "./scope/intent";
import {
  neighboursAmong,
  comparedVariables,
  placeWithin,
  reasonToLeave,
  schemaWithin,
  type Field,
  type Place,
} from "./scope/meaning";

const MAX_REASONS = 5;

export function queryScopeLimit({ fields, max }: QueryScopeLimitOptions): HookHandler {
  const names = new FieldNames(fields);
  const exceeds = (amount: number) => amount > max || amount < 0;

  function isAbove(value: Json): boolean {
    if (typeof value === "number" || value instanceof RawNumber) return exceeds(Number(value));
    return typeof value === "string" ? readingsOf(value).some(exceeds) : Array.isArray(value) && value.some(isAbove);
  }

  function holdsExcess(value: Json): boolean {
    if (Array.isArray(value)) return value.some(holdsExcess);
    if (!isJsonObject(value)) return false;
    return Object.keys(value).some((key) => isExcess(key, value[key] as Json) || holdsExcess(value[key] as Json));
  }

  const isExcess = (key: string, value: Json) => names.has(key) && isAbove(value);

  function cap({ input, tool }: Call): Verdict {
    const intent = intentOf(tool, input);
    const compared = comparedVariables(input);
    const bindings = [input.variables, input.params, input.parameters];
    const { inputSchema } = definitionOf(tool);
    const declared = isJsonObject(inputSchema) && isJsonObject(inputSchema.properties) ? inputSchema.properties : {};
    const hasRival = Object.keys(declared).some((key) => names.has(key));
    const left = new Set<string>();
    let isCapped = false;

    function capField(value: Json, field: Field): Json {
      if (Array.isArray(value)) return value.map((item) => capField(item, field));
      if (!isAbove(value)) return capWithin(value, placeWithin(field.place, field.key), field.schema);
      const reason = reasonToLeave(value, field, intent);
      if (reason === undefined) isCapped = true;
      else if (left.size < MAX_REASONS) left.add(`Left "${field.key}" as it is: ${reason}`);
      return reason ? value : typeof value === "string" ? String(max) : max;
    }

    function capWithin(value: Json, place: Place, schema: Json | undefined): Json {
      if (Array.isArray(value)) {
        return value.map((item) => capWithin(item, place, isJsonObject(schema) ? schema.items : undefined));
      }
      if (!isJsonObject(value)) return value;
      const copy: JsonObject = {};
      let neighbours: Field["neighbours"] | undefined;
      for (const [key, member] of Object.entries(value)) {
        const within = schemaWithin(schema, key);
        if (isExcess(key, member)) {
          // A flattened key, such as `filter[count]`, holds its own path.
          const path = key.split(/[.[\]]/).filter(Boolean);
          const start = bindings.includes(value) && compared.has(key) ? "filter" : place;
          const field = { key: path.pop() ?? key, place: path.reduce(placeWithin, start), schema: within };
          neighbours ??= neighboursAmong(Object.keys(value).filter((name) => !names.has(name)));
          setOwn(copy, key, capField(member, { ...field, neighbours, hasRival }));
        } else {
          setOwn(copy, key, typeof member === "object" ? capWithin(member, placeWithin(place, key), within) : member);
        }
      }
      return copy;
    }

    const capped = capWithin(input, "top", inputSchema) as JsonObject;
    if (!isCapped) return { action: "allow", reason: [...left].join(". ") };
    return { action: "allow", input: capped, reason: [`Capped at ${max}`, ...left].join(". "), sensitive: [] };
  }

  return { pre: (call) => (holdsExcess(call.input) ? cap(call) : { action: "allow" }) };
}

/** The numbers that an upstream might read in a string: `1e9`, `0x400`, ` 9000 `, `9,000`, `9000 rows`, `inf`. */
function readingsOf(text: string): number[] {
  const compact = text.normalize("NFKC").replace(/[\s,_']/g, "");
  return [Number(compact), parseFloat(compact), /^[+-]?inf(inity)?$/i.test(compact) ? Infinity : NaN];
}

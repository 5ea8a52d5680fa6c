import { getOwn, isJsonObject, RawNumber, type Json } from "@/lib/contracts/json";
import { compileRegex } from "@/lib/engine/regex";
import { environment, ORDER } from "./environment";

/** A `bigint` is CEL's int, and a `number` its double. `undefined` stands for a case that is left to the library. */
export type Value = Json | bigint | undefined | Value[];
type Scalar = string | number | bigint | boolean | null;
type Operator = (left: Value, right: Value) => Value;

export const isNumber = (value: unknown) => typeof value === "number" || typeof value === "bigint";

export function isScalar(value: unknown): value is Scalar {
  return typeof value === "string" || typeof value === "boolean" || value === null || isNumber(value);
}

function equals(left: Value, right: Value): boolean | undefined {
  if (typeof left === "string" && typeof right === "string") return left === right;
  if (left === undefined || right === undefined || left instanceof RawNumber || right instanceof RawNumber) return;
  // An int and a double of one value are equal, and these comparisons are exact.
  if (isNumber(left) && isNumber(right)) return left <= right && left >= right;
  return isScalar(left) || isScalar(right) ? left === right : undefined;
}

function isIn(wanted: Value, collection: Value): boolean | undefined {
  if (typeof wanted === "string" && isJsonObject(collection)) return getOwn(collection, wanted) !== undefined;
  if (!isScalar(wanted) || !Array.isArray(collection)) return undefined;
  for (const item of collection) {
    const isEqual = equals(wanted, item);
    if (isEqual !== false) return isEqual;
  }
  return false;
}

function member(owner: Value, key: Value): Value {
  if (typeof key === "string" && isJsonObject(owner)) return getOwn(owner, key);
  return typeof key === "bigint" && Array.isArray(owner) ? owner[Number(key)] : undefined;
}

const not = (value: Value) => (typeof value === "boolean" ? !value : undefined);

function onNumbers(compare: (left: number | bigint, right: number | bigint) => boolean): Operator {
  return (left, right) => (isNumber(left) && isNumber(right) ? compare(left, right) : undefined);
}

function onTexts(test: (text: string, part: string) => boolean): Operator {
  return (text, part) => (typeof text === "string" && typeof part === "string" ? test(text, part) : undefined);
}

/** What nearly every condition is made of. A method's name starts with a dot, and its target is the first operand. */
export const OPERATORS = new Map<string, Operator>([
  ["!_", not],
  ["@not_strictly_false", (value) => (typeof value === "boolean" ? value : undefined)],
  ["_==_", equals],
  ["_!=_", (left, right) => not(equals(left, right))],
  ...Object.entries(ORDER).map(([name, compare]) => [name, onNumbers(compare)] as const),
  ["@in", isIn],
  ["_[_]", member],
  [".startsWith", onTexts((text, part) => text.startsWith(part))],
  [".endsWith", onTexts((text, part) => text.endsWith(part))],
  [".contains", onTexts((text, part) => text.includes(part))],
  [".matches", onTexts((text, source) => compileRegex(source).test(text))],
]);

/** Any other function of scalars, in the library's own implementation. */
export function applyFunction(name: string, isMethod: boolean, operands: Value[]): Value {
  if (name === "size" && Array.isArray(operands[0])) return BigInt(operands[0].length);
  if (!operands.every(isScalar)) return undefined;
  const result = environment.funcs.find(name)?.call(0, isMethod ? operands.shift() : undefined, operands);
  return isScalar(result) ? result : undefined;
}

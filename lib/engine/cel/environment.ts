import { celEnv, celFunc, celList, CelScalar, listType, type CelList, type CelValue } from "@bufbuild/cel";
import { strings } from "@bufbuild/cel/ext";
import { compileRegex } from "@/lib/engine/regex";
import { childrenOf, nameOf, type Expr } from "./syntax";
import { textFunctions } from "./text-functions";

const { BOOL, DOUBLE, DYN, INT, STRING } = CelScalar;
const LIST = listType(DYN);

// JSON numbers are doubles, which plain CEL refuses to mix with a literal such as `2`.
const ARITHMETIC: Record<string, (left: number, right: number) => number> = {
  "_+_": (left, right) => left + right,
  "_-_": (left, right) => left - right,
  "_*_": (left, right) => left * right,
  "_/_": (left, right) => left / right,
  "_%_": (left, right) => left % right,
};
const arithmetic = Object.entries(ARITHMETIC).flatMap(([name, operate]) => {
  const apply = (left: number | bigint, right: number | bigint) => {
    const result = operate(Number(left), Number(right));
    // Every comparison with NaN is false, which would let a call slip past its hook.
    if (Number.isNaN(result)) throw new Error("not a number");
    return result;
  };
  return [
    celFunc(name, [DOUBLE, DOUBLE], DOUBLE, apply),
    celFunc(name, [DOUBLE, INT], DOUBLE, apply),
    celFunc(name, [INT, DOUBLE], DOUBLE, apply),
  ];
});

// The library rounds the integer first. JavaScript compares the two exactly.
export const ORDER: Record<string, (left: number | bigint, right: number | bigint) => boolean> = {
  "_<_": (left, right) => left < right,
  "_<=_": (left, right) => left <= right,
  "_>_": (left, right) => left > right,
  "_>=_": (left, right) => left >= right,
};
const order = Object.entries(ORDER).flatMap(([name, compare]) => [
  celFunc(name, [DOUBLE, INT], BOOL, compare),
  celFunc(name, [INT, DOUBLE], BOOL, compare),
]);

const strictDouble = celFunc("double", [STRING], DOUBLE, (text) => {
  if (text.trim() === "" || Number.isNaN(Number(text))) throw new Error("not a number");
  return Number(text);
});

const APPEND = "@append";
const itemsOfAccumulator = new WeakMap<CelList, CelValue[]>();
const append = celFunc(APPEND, [LIST, LIST], LIST, (accumulator, more) => {
  const known = itemsOfAccumulator.get(accumulator);
  const items = known ?? [...accumulator];
  items.push(...more);
  if (known) return accumulator;
  const list = celList(items);
  itemsOfAccumulator.set(list, items);
  return list;
});

/** Makes `map` and `filter` grow their result in place. The library nests a list per item, which is quadratic. */
export function appendInPlace(expr: Expr): void {
  const { case: kind, value } = expr.exprKind;
  if (kind === "callExpr" && value.function === "_+_" && nameOf(value.args[0]) === "@result") {
    if (value.args[1]?.exprKind.case === "listExpr") value.function = APPEND;
  }
  childrenOf(expr).forEach(appendInPlace);
}

export const environment = celEnv({
  funcs: [...strings, ...arithmetic, ...order, ...textFunctions, strictDouble, append],
  re2: { compile: compileRegex },
});

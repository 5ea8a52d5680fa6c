import { plan } from "@bufbuild/cel";
import type { JsonObject } from "@/lib/contracts/json";
import { environment } from "./environment";
import { childrenOf, nameOf, readsOnly, stringLiteral, type Expr } from "./syntax";
import { toCel } from "./values";

export type Path = readonly string[];
type Outcome = boolean | "fails";

/** The keys by which an expression reaches into `ctx`, such as input, user, id for `ctx.input["user"].id`. */
export function pathOf(expr: Expr | undefined): Path | undefined {
  if (!expr || nameOf(expr) === "ctx") return expr && [];
  const extend = (parent: Expr | undefined, key: string | undefined) => {
    const path = key === undefined ? undefined : pathOf(parent);
    return path && [...path, key as string];
  };
  const { case: kind, value } = expr.exprKind;
  if (kind === "selectExpr") return extend(value.operand, value.field);
  if (kind !== "callExpr") return undefined;
  const [left, right] = value.args;
  if (value.function === "_[_]") return extend(left, stringLiteral(right)?.value);
  return value.function === "@in" ? extend(right, stringLiteral(left)?.value) : undefined;
}

/** The fields of `ctx.input` that an expression names. */
export function inputPathsIn(expr: Expr): Path[] {
  const path = pathOf(expr);
  if (!path) return childrenOf(expr).flatMap(inputPathsIn);
  return path[0] === "input" && path.length > 1 ? [path.slice(1)] : [];
}

const isPresenceTest = ({ exprKind: { case: kind, value } }: Expr) =>
  (kind === "selectExpr" && value.testOnly) || (kind === "callExpr" && value.function === "@in");

/** Tells whether a condition can fail for want of one field of `ctx`, when the fields of `known` are as given. */
export function absenceTest(root: Expr): (absent: Path, known: JsonObject) => boolean {
  const plans = new Map<Expr, ReturnType<typeof plan>>();
  return (absent, known) => {
    const fields = Object.keys(known);
    const outcomesOf = (expr: Expr): Outcome[] => {
      const path = pathOf(expr);
      if (path && absent.every((key, depth) => key === path[depth]))
        return [isPresenceTest(expr) && path.length === absent.length ? false : "fails"];
      if (path && isPresenceTest(expr) && path.every((key, depth) => key === absent[depth])) return [true];
      if (readsOnly(expr, fields)) {
        if (!plans.has(expr)) plans.set(expr, plan(environment, expr));
        const value = plans.get(expr)?.({ ctx: toCel(known) });
        return typeof value === "boolean" ? [value] : [true, false];
      }
      const operator = expr.exprKind.case === "callExpr" ? expr.exprKind.value.function : "";
      return [...new Set(combine(operator, childrenOf(expr).map(outcomesOf)))];
    };
    return outcomesOf(root).includes("fails");
  };
}

/** What an operator can give, from what each operand can. */
function combine(operator: string, operands: Outcome[][]): Outcome[] {
  const [first = [], second = [], third = []] = operands;
  if (operator === "!_") return first.map((outcome) => (outcome === "fails" ? outcome : !outcome));
  if (operator === "_?_:_") return first.flatMap((test) => (test === "fails" ? test : test ? second : third));
  if (operator === "_&&_" || operator === "_||_") {
    // A false operand decides `&&`, and a true one `||`, even when the other fails.
    const decisive = operator === "_||_";
    const join = (one: Outcome, other: Outcome) =>
      one === decisive || other === decisive ? decisive : one === "fails" ? one : other;
    return operands.reduce((all, next) => [...new Set(all.flatMap((one) => next.map((other) => join(one, other))))]);
  }
  return operands.flat().includes("fails") ? [true, false, "fails"] : [true, false];
}

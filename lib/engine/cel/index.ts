import { celType, isCelError, plan, type CelError, type CelValue } from "@bufbuild/cel";
import { messageOf } from "@/lib/contracts/errors";
import type { Json, JsonObject } from "@/lib/contracts/json";
import { Checker, type Shape } from "./check";
import { compileDirect, type Reading } from "./direct";
import { appendInPlace, environment } from "./environment";
import { needsOf, type Needs } from "./needs";
import { parseSyntax, readsOnly, type Expr, type Syntax } from "./syntax";
import { fromCel, toCel } from "./values";

export type { Shape } from "./check";
export type { Needs } from "./needs";
export { Sieve, type Sift } from "./sieve";
export { ExpressionError } from "./syntax";

/** `ctx` is read lazily, so a costly field can be a getter. */
export interface Expression {
  /** Throws `ExpressionError`. */
  evaluate(ctx: JsonObject): Json;
}

/** A `ctx` that many conditions read, so that what they have in common is done once. It must not change afterwards. */
export class SharedContext implements Reading {
  readonly computed: Reading["computed"] = new Map();
  readonly locals: Reading["locals"] = [];
  #bindings: { ctx: CelValue } | undefined;

  constructor(readonly ctx: JsonObject) {}

  get bindings(): { ctx: CelValue } {
    return (this.#bindings ??= { ctx: toCel(this.ctx) });
  }
}

export interface Condition {
  /** Throws `ExpressionError`, also for a result that is not a boolean. */
  test(ctx: JsonObject | SharedContext): boolean;
  /** A test that is given only these fields of `ctx`. It answers undefined when the result depends on the rest. */
  given(fields: readonly string[]): (ctx: JsonObject) => boolean | undefined;
  /** For a `Sieve`. */
  readonly needs: Needs;
}

/** Compiles CEL over one variable, `ctx`, of this shape. Throws `ExpressionError`. */
export function compileExpression(source: string, ctxShape: Shape): Expression {
  const syntax = parseSyntax(source);
  new Checker(syntax).shapeOf(syntax.root, { ctx: ctxShape });
  const run = runnerOf(syntax);
  return {
    evaluate(ctx) {
      const value = run(new SharedContext(ctx));
      try {
        return fromCel(value);
      } catch (error) {
        throw syntax.errorAt(syntax.root.id, messageOf(error));
      }
    },
  };
}

/** Like `compileExpression`, for an expression that must be true or false. */
export function compileCondition(source: string, ctxShape: Shape): Condition {
  const syntax = parseSyntax(source);
  new Checker(syntax).requireBoolean(syntax.root, { ctx: ctxShape });
  const run = runnerOf(syntax);
  const direct = compileDirect(syntax.root);
  return {
    test(ctx) {
      const context = ctx instanceof SharedContext ? ctx : new SharedContext(ctx);
      const value = direct(context) ?? run(context);
      if (typeof value === "boolean") return value;
      throw syntax.errorAt(syntax.root.id, `Expected a boolean, but the result is of type ${celType(value).name}`);
    },
    given: (fields) => partialTest(syntax.root, fields),
    needs: needsOf(syntax.root),
  };
}

function runnerOf(syntax: Syntax): (context: SharedContext) => CelValue {
  appendInPlace(syntax.root);
  const run = plan(environment, syntax.root);
  return ({ bindings }) => {
    const value = run(bindings);
    if (isCelError(value)) throw syntax.errorAt(value.exprId, describeFailure(value, syntax.source));
    return value;
  };
}

/** The library's messages can quote the data, which may be the very thing that a hook is there to withhold. */
function describeFailure({ message }: CelError, source: string): string {
  const field = /^field not found: (.+)$/.exec(message)?.[1];
  if (field && source.includes(field)) return `There is no field "${field}". Test for it with has()`;
  if (field) return "A key is missing";
  const quotesNoData = /^(found no matching overload|type mismatch|JSON is nested|u?int (divide|modulus) by zero)/;
  return quotesNoData.test(message) ? message : "A value is missing, out of range or of the wrong form";
}

/** In CEL a false operand decides `&&`, and a true one `||`, even when the other operand fails. */
function partialTest(expr: Expr, fields: readonly string[]): (ctx: JsonObject) => boolean | undefined {
  if (readsOnly(expr, fields)) {
    const run = plan(environment, expr);
    return (ctx) => {
      const value = run({ ctx: toCel(ctx) });
      return typeof value === "boolean" ? value : undefined;
    };
  }
  const call = expr.exprKind.case === "callExpr" ? expr.exprKind.value : undefined;
  if (!call || !["_&&_", "_||_", "!_"].includes(call.function)) return () => undefined;

  const operands = call.args.map((operand) => partialTest(operand, fields));
  const decisive = call.function === "_||_";
  return (ctx) => {
    const results = operands.map((operand) => operand(ctx));
    if (call.function === "!_") return results[0] === undefined ? undefined : !results[0];
    if (results.includes(decisive)) return decisive;
    return results.includes(undefined) ? undefined : !decisive;
  };
}

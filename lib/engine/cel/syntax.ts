import { parse } from "@bufbuild/cel";

export type Expr = ReturnType<typeof parse>["expr"];

/** A fault in an expression, found when compiling or when evaluating it. It never quotes the data. */
export class ExpressionError extends Error {
  constructor(
    readonly problem: string,
    /** Counted from 0. */
    readonly offset: number,
    source: string,
  ) {
    const lines = source.slice(0, offset).split("\n");
    const column = (lines.at(-1)?.length ?? 0) + 1;
    super(
      `${problem} (at ${source.trim().includes("\n") ? `line ${lines.length}, column ${column}` : `position ${offset + 1}`})`,
    );
  }
}

export interface Syntax {
  readonly source: string;
  readonly root: Expr;
  errorAt(id: bigint | undefined, problem: string): ExpressionError;
}

export function parseSyntax(source: string): Syntax {
  try {
    const { expr, sourceInfo } = parse(source);
    const errorAt: Syntax["errorAt"] = (id, problem) => {
      const offset = sourceInfo?.positions[String(id)] ?? 0;
      return new ExpressionError(problem, offset + Math.max(0, source.slice(offset).search(/[^\s.]/)), source);
    };
    return { source, root: expr, errorAt };
  } catch (error) {
    if (error instanceof RangeError) throw new ExpressionError("The expression is nested too deeply", 0, source);
    const offset = (error as { location?: { start: { offset: number } } }).location?.start.offset ?? 0;
    const rest = source.slice(offset, offset + 20).trim();
    throw new ExpressionError(rest ? `Syntax error at \`${rest}\`` : "The expression ends too early", offset, source);
  }
}

export function childrenOf({ exprKind: { case: kind, value } }: Expr): Expr[] {
  const present = (...children: (Expr | undefined)[]) => children.filter((child) => child !== undefined);
  switch (kind) {
    case "selectExpr":
      return present(value.operand);
    case "callExpr":
      return present(value.target, ...value.args);
    case "listExpr":
      return value.elements;
    case "structExpr":
      return value.entries.flatMap(({ keyKind, value }) =>
        present(keyKind.case === "mapKey" ? keyKind.value : undefined, value),
      );
    case "comprehensionExpr":
      return present(value.iterRange, value.accuInit, value.loopCondition, value.loopStep, value.result);
    default:
      return [];
  }
}

export function nameOf(expr: Expr | undefined): string | undefined {
  return expr?.exprKind.case === "identExpr" ? expr.exprKind.value.name : undefined;
}

/** The node of a string literal. Its `value` may be changed before the expression is planned. */
export function stringLiteral(expr: Expr | undefined): { value: string } | undefined {
  const constant = expr?.exprKind.case === "constExpr" ? expr.exprKind.value.constantKind : undefined;
  return constant?.case === "stringValue" ? constant : undefined;
}

/** Whether the expression reads no more of `ctx` than these fields. */
export function readsOnly(expr: Expr, fields: readonly string[]): boolean {
  const { case: kind, value } = expr.exprKind;
  if (kind === "selectExpr" && nameOf(value.operand) === "ctx") return fields.includes(value.field);
  return nameOf(expr) !== "ctx" && childrenOf(expr).every((child) => readsOnly(child, fields));
}

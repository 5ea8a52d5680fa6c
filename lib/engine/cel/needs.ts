import { compileOperand, type Operand } from "./direct";
import { childrenOf, stringLiteral, type Expr } from "./syntax";

/**
 * Something that a test needs of one value. When the value is of the right type and lacks it, the test is false.
 * `part`: text that holds this, whatever its case. `member`: a key of a map, or an item of a list.
 */
export type Need = { readonly operand: Operand } & (
  | { readonly kind: "part" | "member"; readonly value: string }
  | { readonly kind: "at least" | "at most"; readonly value: number }
);

/** A condition is false unless, in each group, some need is met. No groups means that nothing is known. */
export type Needs = readonly (readonly Need[])[];

type Call = Extract<Expr["exprKind"], { case: "callExpr" }>["value"];

const CHEAP_FUNCTIONS = ["_[_]", "size", "trim", "lowerAscii", "upperAscii"];

export function needsOf({ exprKind: { case: kind, value } }: Expr): Needs {
  if (kind === "selectExpr" && value.testOnly) return group(value.operand, "member", [value.field]);
  if (kind !== "callExpr") return [];
  // In CEL a false operand decides `&&`, even when another fails.
  if (value.function === "_&&_") return value.args.flatMap(needsOf);
  if (value.function !== "_||_") return needsOfTest(value);
  const groups = value.args.map((operand) => needsOf(operand).at(-1));
  return groups.every((each) => each !== undefined) ? [groups.flat()] : [];
}

function needsOfTest({ function: name, target, args }: Call): Needs {
  const [left, right] = target ? [target, ...args] : args;
  const [text, number] = [stringLiteral(right)?.value, numberLiteral(right)];
  switch (name) {
    case "startsWith":
    case "endsWith":
    case "contains":
      return group(left, "part", [asciiPart(text)]);
    case "matches":
      return group(left, "part", [asciiPart(text && openingOf(text))]);
    case "_>_":
    case "_>=_":
      return group(left, "at least", [number]);
    case "_<_":
    case "_<=_":
      return group(left, "at most", [number]);
    case "_==_":
      if (text !== undefined) return group(left, "part", [asciiPart(text)]);
      return [...group(left, "at least", [number]), ...group(left, "at most", [number])];
    case "@in": {
      if (right?.exprKind.case !== "listExpr") return group(right, "member", [stringLiteral(left)?.value]);
      const parts = right.exprKind.value.elements.map((element) => asciiPart(stringLiteral(element)?.value));
      return group(left, "part", parts);
    }
    default:
      return [];
  }
}

function group<Kind extends Need["kind"]>(
  expr: Expr | undefined,
  kind: Kind,
  values: ((Need & { kind: Kind })["value"] | undefined)[],
): Needs {
  const operand = isCheap(expr) && compileOperand(expr);
  if (!operand || values.length === 0 || values.includes(undefined)) return [];
  return [values.map((value) => ({ operand, kind, value }) as Need)];
}

/** A sieve reads a value before any test that guards it, so only one that costs little whatever the payload. */
function isCheap(expr: Expr | undefined): expr is Expr {
  const kind = expr?.exprKind;
  if (kind?.case === "selectExpr") return isCheap(kind.value.operand);
  if (kind?.case !== "callExpr") return kind?.case === "identExpr" || kind?.case === "constExpr";
  return CHEAP_FUNCTIONS.includes(kind.value.function) && childrenOf(expr as Expr).every(isCheap);
}

function numberLiteral(expr: Expr | undefined): number | undefined {
  const constant = expr?.exprKind.case === "constExpr" ? expr.exprKind.value.constantKind : undefined;
  return constant?.case === "int64Value" || constant?.case === "doubleValue" ? Number(constant.value) : undefined;
}

/** Only ASCII changes its case in the same way wherever it stands. */
function asciiPart(text: string | undefined): string | undefined {
  return text?.match(/[ -~]+/g)?.reduce((longest, part) => (part.length > longest.length ? part : longest));
}

/** The plain text that every match of a regular expression starts with, less a last character that may be optional. */
function openingOf(regex: string): string | undefined {
  if (regex.includes("|")) return undefined;
  const [, opening, rest] = /^(?:\(\?[ims]+\))?(?:\^|\\b)?([\w !"#%&',/:;<=>@~-]+)(.?)/s.exec(regex) ?? [];
  return rest ? opening?.slice(0, -1) : opening;
}

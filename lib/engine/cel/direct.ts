import { getOwn, isJsonObject, type JsonObject } from "@/lib/contracts/json";
import { applyFunction, isScalar, OPERATORS, type Value } from "./direct-operators";
import type { Expr } from "./syntax";

// The library takes a microsecond or more for the simplest condition, and a call may pass hundreds. This reads the
// usual ones straight from the JSON. It never decides a doubtful case: a missing field, a wrong type or a form that it
// does not know gives `undefined`, and the library then gives the answer or the error.

/** One `ctx`, and what has been computed from it so far. */
export interface Reading {
  readonly ctx: JsonObject;
  /** By expression, so that conditions which all lower-case one text do it once. */
  readonly computed: Map<string, Value>;
  /** The values of the variables in a `Scope`. */
  readonly locals: Value[];
}

type Read = (reading: Reading) => Value;
type Kind<Case> = Extract<Expr["exprKind"], { case: Case }>["value"];

interface Node {
  readonly read: Read;
  /** The same for the same expression. Left out when the value depends on a loop's variable. */
  readonly key?: string;
}

/** The variables of the loops around an expression, outermost first. */
type Scope = readonly string[];

const DOUBTFUL: Node = { read: () => undefined };

/** A value that conditions test. Its `read` never throws. */
export type Operand = Required<Node>;

export function compileDirect(root: Expr): (reading: Reading) => boolean | undefined {
  const read = neverThrowing(compile(root, []).read);
  return (reading) => {
    const value = read(reading);
    return typeof value === "boolean" ? value : undefined;
  };
}

export function compileOperand(expr: Expr): Operand | undefined {
  const { key, read } = compile(expr, []);
  return key ? { key, read: neverThrowing(read) } : undefined;
}

/** A lazy field can throw, which the library reports with the position. */
function neverThrowing(read: Read): Read {
  return (reading) => {
    try {
      return read(reading);
    } catch {
      return undefined;
    }
  };
}

function compile(expr: Expr | undefined, scope: Scope): Node {
  const kind = expr?.exprKind;
  switch (kind?.case) {
    case "constExpr":
      return constant(kind.value);
    case "identExpr":
      return variable(kind.value.name, scope);
    case "selectExpr":
      return field(kind.value, scope);
    case "listExpr":
      return list(kind.value, scope);
    case "callExpr":
      return call(kind.value, scope);
    case "comprehensionExpr":
      return loop(kind.value, scope);
    default:
      return DOUBTFUL;
  }
}

function keyOf(name: string, parts: readonly Node[]): string | undefined {
  return parts.every(({ key }) => key) ? `${name}(${parts.map(({ key }) => key).join()})` : undefined;
}

function constant({ constantKind: { case: kind, value: literal } }: Kind<"constExpr">): Node {
  const value = kind === "nullValue" ? null : literal;
  if (kind === "uint64Value" || !isScalar(value)) return DOUBTFUL;
  return { read: () => value, key: `${kind} ${JSON.stringify(Object.is(value, -0) ? "-0" : String(value))}` };
}

function variable(name: string, scope: Scope): Node {
  const slot = scope.lastIndexOf(name);
  if (slot !== -1) return { read: ({ locals }) => locals[slot] };
  return name === "ctx" ? { read: ({ ctx }) => ctx, key: name } : DOUBTFUL;
}

function field({ operand, field: name, testOnly }: Kind<"selectExpr">, scope: Scope): Node {
  const owner = compile(operand, scope);
  const readOwner = owner.read;
  const key = keyOf(`${testOnly ? "has" : "field"} ${JSON.stringify(name)}`, [owner]);
  const read: Read = (reading) => {
    const object = readOwner(reading);
    if (!isJsonObject(object)) return undefined;
    return testOnly ? getOwn(object, name) !== undefined : getOwn(object, name);
  };
  return testOnly ? { key, read } : remembered(key, read);
}

function list({ elements }: Kind<"listExpr">, scope: Scope): Node {
  const items = elements.map((element) => compile(element, scope));
  const isLiteral = elements.every(({ exprKind }) => exprKind.case === "constExpr");
  const readItems: Read = (reading) => {
    const values = items.map(({ read }) => read(reading));
    return values.includes(undefined) ? undefined : values;
  };
  let literal: Value;
  const read: Read = isLiteral ? (reading) => (literal ??= readItems(reading)) : readItems;
  return { read, key: keyOf("list", items) };
}

function call({ function: name, target, args }: Kind<"callExpr">, scope: Scope): Node {
  const operands = (target ? [target, ...args] : args).map((operand) => compile(operand, scope));
  const key = keyOf(target ? `.${name}` : name, operands);
  const reads = operands.map(({ read }) => read);
  const [first = DOUBTFUL.read, second = DOUBTFUL.read, third = DOUBTFUL.read] = reads;
  if (name === "_&&_" || name === "_||_") return { key, read: logical(reads, name === "_||_") };
  if (name === "_?_:_") {
    const read: Read = (reading) => {
      const condition = first(reading);
      return typeof condition === "boolean" ? (condition ? second : third)(reading) : undefined;
    };
    return { key, read };
  }

  const operate = OPERATORS.get(target ? `.${name}` : name);
  if (operate && operate.length === reads.length) {
    return { key, read: (reading) => operate(first(reading), second(reading)) };
  }
  const apply: Read = (reading) => {
    const values = reads.map((read) => read(reading));
    return applyFunction(name, target !== undefined, values);
  };
  return remembered(key, apply);
}

function logical(operands: readonly Read[], decisive: boolean): Read {
  return (reading) => {
    for (const read of operands) {
      const value = read(reading);
      if (value !== !decisive) return value === decisive ? decisive : undefined;
    }
    return !decisive;
  };
}

function remembered(key: string | undefined, compute: Read): Node {
  if (!key) return { read: compute };
  // A property's name is interned, and a map then finds it by identity.
  const [name = key] = Object.keys({ [key]: true });
  const read: Read = (reading) => {
    let value = reading.computed.get(name);
    if (value === undefined) reading.computed.set(name, (value = compute(reading)));
    return value;
  };
  return { key, read };
}

const keysOf = (object: JsonObject) => Object.keys(object).filter((key) => object[key] !== undefined);

/** What `exists`, `all` and `exists_one` expand to. */
function loop(fold: Kind<"comprehensionExpr">, scope: Scope): Node {
  const [accumulator, item] = [scope.length, scope.length + 1];
  const [range, start] = [compile(fold.iterRange, scope).read, compile(fold.accuInit, scope).read];
  const inner = [...scope, fold.accuVar, fold.iterVar];
  const [goesOn, step] = [compile(fold.loopCondition, inner).read, compile(fold.loopStep, inner).read];
  const result = compile(fold.result, inner.slice(0, -1)).read;
  return {
    read(reading) {
      const { locals } = reading;
      const collection = range(reading);
      const items = isJsonObject(collection) ? keysOf(collection) : collection;
      const initial = start(reading);
      if (!Array.isArray(items) || !isScalar(initial)) return undefined;
      locals[accumulator] = initial;
      for (const each of items) {
        locals[item] = each;
        const condition = goesOn(reading);
        if (condition === false) break;
        locals[accumulator] = condition === true ? step(reading) : undefined;
        if (locals[accumulator] === undefined) return undefined;
      }
      return result(reading);
    },
  };
}

import { getOwn } from "@/lib/contracts/json";
import { regexProblem } from "@/lib/engine/regex";
import { environment } from "./environment";
import { childrenOf, nameOf, stringLiteral, type Expr, type Syntax } from "./syntax";

/** What is known of a value before there is one. */
export interface Shape {
  /** A CEL type's name, such as `string`, `list` or `map`. `dyn` is anything. */
  readonly type: string;
  /** Narrows `dyn` to these types. */
  readonly oneOf?: readonly string[];
  /** All the fields of a map. Left out, any name is accepted. */
  readonly fields?: Readonly<Record<string, Shape>>;
  /** Fields that exist elsewhere but not here, each with the reason. */
  readonly unavailable?: Readonly<Record<string, string>>;
  readonly items?: Shape;
  /** All the values of a string. */
  readonly values?: readonly string[];
  /** The form that the string is always in. Literals that it is compared with are put in that form too. */
  readonly normalize?: (text: string) => string;
}

type Scope = Readonly<Record<string, Shape>>;
type Call = Extract<Expr["exprKind"], { case: "callExpr" }>["value"];

const ANY: Shape = { type: "dyn" };
const BOOL: Shape = { type: "bool" };
const TESTS_A_PART = ["startsWith", "endsWith", "contains"];
const NUMBERS = ["int", "uint", "double"];
const TYPE_NAMES = [...NUMBERS, "bool", "string", "bytes", "list", "map", "null_type", "type"];
const LITERAL_TYPES: Record<string, string> = {
  boolValue: "bool",
  int64Value: "int",
  uint64Value: "uint",
  doubleValue: "double",
  stringValue: "string",
  bytesValue: "bytes",
};

const fits = (shape: Shape, type: string) =>
  type === "dyn" || (shape.oneOf ?? [shape.type]).some((own) => own === "dyn" || own === type);
const displayName = (name: string) => name.replace(/^[_@]|_$/g, "");

/** Works out an expression's shape, and throws an `ExpressionError` for what could never work as it is meant. */
export class Checker {
  constructor(private readonly syntax: Syntax) {}

  shapeOf(expr: Expr | undefined, scope: Scope): Shape {
    if (!expr) return ANY;
    const { case: kind, value } = expr.exprKind;
    switch (kind) {
      case "constExpr":
        return { type: LITERAL_TYPES[value.constantKind.case ?? ""] ?? "dyn" };
      case "identExpr":
        return getOwn(scope, value.name) ?? this.#typeNamed(expr, value.name);
      case "selectExpr": {
        const field = this.#field(expr, this.shapeOf(value.operand, scope), value.field);
        return value.testOnly ? BOOL : field;
      }
      case "callExpr":
        return this.#call(expr, value, scope);
      case "comprehensionExpr": {
        const range = this.shapeOf(value.iterRange, scope);
        if (!fits(range, "list") && !fits(range, "map")) this.#refuse(expr, `Cannot loop over a ${range.type}`);
        const accumulator = this.shapeOf(value.accuInit, scope);
        const inner = { ...scope, [value.iterVar]: range.items ?? ANY, [value.accuVar]: accumulator };
        this.shapeOf(value.loopStep, inner);
        return this.shapeOf(value.result, inner);
      }
      default:
        if (kind === "structExpr" && value.messageName) this.#refuse(expr, `Unknown type "${value.messageName}"`);
        for (const child of childrenOf(expr)) this.shapeOf(child, scope);
        return { type: kind === "listExpr" ? "list" : "map" };
    }
  }

  requireBoolean(expr: Expr | undefined, scope: Scope): void {
    const shape = this.shapeOf(expr, scope);
    if (!fits(shape, "bool"))
      this.#refuse(
        expr,
        `Expected a boolean (true or false), but this is of type ${shape.oneOf?.join(" or ") ?? shape.type}`,
      );
  }

  #refuse(expr: Expr | undefined, problem: string): never {
    throw this.syntax.errorAt(expr?.id, problem);
  }

  #typeNamed(expr: Expr, name: string): Shape {
    if (TYPE_NAMES.includes(name)) return { type: "type" };
    return this.#refuse(expr, `Unknown variable "${name}". Fields start with "ctx.", and text goes in quotes`);
  }

  #field(expr: Expr, owner: Shape, name: string): Shape {
    if (!fits(owner, "map")) this.#refuse(expr, `A ${owner.type} has no field "${name}"`);
    if (!owner.fields) return ANY;
    const unknown = `Unknown field "${name}". The fields here are ${Object.keys(owner.fields).join(", ")}`;
    return getOwn(owner.fields, name) ?? this.#refuse(expr, getOwn(owner.unavailable ?? {}, name) ?? unknown);
  }

  #call(expr: Expr, call: Call, scope: Scope): Shape {
    const [first, second, third] = call.args;
    switch (call.function) {
      case "_&&_":
      case "_||_":
        for (const operand of call.args) this.requireBoolean(operand, scope);
        return BOOL;
      case "_?_:_": {
        this.requireBoolean(first, scope);
        const [whenTrue, whenFalse] = [this.shapeOf(second, scope), this.shapeOf(third, scope)];
        return whenTrue.type === whenFalse.type ? { type: whenTrue.type } : ANY;
      }
      case "_[_]": {
        const owner = this.shapeOf(first, scope);
        const key = stringLiteral(second);
        this.shapeOf(second, scope);
        if (key) return this.#field(second ?? expr, owner, key.value);
        if (!fits(owner, "list") && !fits(owner, "map")) this.#refuse(expr, `A ${owner.type} cannot be indexed`);
        return owner.items ?? ANY;
      }
      default:
        return this.#function(expr, call, scope);
    }
  }

  #function(expr: Expr, call: Call, scope: Scope): Shape {
    const qualified = environment.funcs.find(`${nameOf(call.target)}.${call.function}`);
    const overloads = qualified ?? environment.funcs.find(call.function);
    if (!overloads) this.#refuse(expr, `Unknown function "${call.function}"`);
    const target = call.target && !qualified ? this.shapeOf(call.target, scope) : undefined;
    const args = call.args.map((arg) => this.shapeOf(arg, scope));

    const results = [...overloads]
      .filter((overload) =>
        target && overload.target ? fits(target, overload.target.name) : !target && !overload.target,
      )
      .filter(({ arguments: types }) => types.length === args.length)
      .filter(({ arguments: types }) => types.every(({ name }, index) => fits(args[index] ?? ANY, name)))
      .map(({ result }) => result.name);
    const [type] = results;
    if (!type) {
      const given = `${target ? `a ${target.type} with ` : ""}(${args.map((arg) => arg.type).join(", ")})`;
      this.#refuse(expr, `"${displayName(call.function)}" cannot be applied to ${given}`);
    }
    this.#literals(expr, call, args);
    const part = TESTS_A_PART.includes(call.function) ? stringLiteral(call.args[0]) : undefined;
    // Padded, so that `@Example.org` is taken as the part of an address that it is.
    if (part && target?.normalize) part.value = target.normalize(`_${part.value}_`).slice(1, -1);
    return results.every((other) => other === type) ? { type } : { ...ANY, oneOf: [...new Set(results)] };
  }

  #literals(expr: Expr, { function: name, args: [first, second] }: Call, [left = ANY, right = ANY]: Shape[]): void {
    const regex = name === "matches" ? stringLiteral(first) : undefined;
    const problem = regex && regexProblem(regex.value);
    if (problem) this.#refuse(first, problem);

    if (name === "_==_" || name === "_!=_") {
      const comparable = fits(left, right.type) || (NUMBERS.includes(left.type) && NUMBERS.includes(right.type));
      if (!comparable) this.#refuse(expr, `Values of type ${left.type} and ${right.type} are never equal`);
      this.#comparedWith(left, second);
      this.#comparedWith(right, first);
    }
    if (name === "@in" && second?.exprKind.case === "listExpr") {
      for (const element of second.exprKind.value.elements) this.#comparedWith(left, element);
    }
  }

  #comparedWith({ values, normalize }: Shape, expr: Expr | undefined): void {
    const literal = stringLiteral(expr);
    if (!literal) return;
    if (normalize) literal.value = normalize(literal.value);
    if (values && !values.includes(literal.value)) {
      this.#refuse(expr, `This is never "${literal.value}". It is one of ${values.join(", ")}`);
    }
  }
}

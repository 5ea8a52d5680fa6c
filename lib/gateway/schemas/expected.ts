// What a schema expects at one place of an input. It errs towards allowing, so what it rules out is surely refused.
import { getOwn, isJsonObject, RawNumber, type Json, type JsonObject } from "@/lib/contracts/json";
import { compilePattern } from "./patterns";
import type { Part } from "./read-schema";

export type Expected = Part | { readonly all: readonly Expected[] } | { readonly any: readonly Expected[] };

/** Sets of types, as bits. A `number` is an integer or a fraction. */
export const TYPE = { null: 1, boolean: 2, integer: 4, fraction: 8, string: 16, array: 32, object: 64 } as const;
const EVERY_TYPE = 127;
const NAMED: Readonly<Record<string, number>> = { ...TYPE, number: TYPE.integer | TYPE.fraction };
export const ANYTHING: Expected = { all: [] };
/** A longer key is not run against patterns, which could take long. */
const LONGEST_MATCHED_KEY = 256;

export function typeOf(value: Json): number {
  if (value instanceof RawNumber) return /^-?\d+(?:\.0+)?$/.test(value.text) ? TYPE.integer : TYPE.fraction;
  if (typeof value === "number") return Number.isInteger(value) ? TYPE.integer : TYPE.fraction;
  if (value === null) return TYPE.null;
  return Array.isArray(value) ? TYPE.array : (NAMED[typeof value] ?? 0);
}

const partsOf = ({ children }: Part, ...keywords: string[]) =>
  children.filter(({ keyword }) => keywords.includes(keyword)).map(({ part }) => part);

const unionsOf = (part: Part) =>
  [partsOf(part, "anyOf"), partsOf(part, "oneOf")].filter((branches) => branches.length > 0);

/** The lists of which the value must be a member. */
const choicesOf = ({ assertions }: Part) =>
  assertions.flatMap(([name, value]) => (name === "const" ? [[value]] : name === "enum" ? [value as Json[]] : []));

const inAll = (sets: number[]) => sets.reduce((one, other) => one & other, EVERY_TYPE);
const inAny = (sets: number[]) => sets.reduce((one, other) => one | other, 0);
const knownTypes = new WeakMap<Expected, number>();

export function typesOf(expected: Expected): number {
  let types = knownTypes.get(expected);
  if (types !== undefined) return types;
  if ("all" in expected) types = inAll(expected.all.map(typesOf));
  else types = "any" in expected ? inAny(expected.any.map(typesOf)) : ownTypes(expected);
  knownTypes.set(expected, types);
  return types;
}

function ownTypes(part: Part): number {
  if (part.constant === false) return 0;
  const named = part.assertions.flatMap(([name, value]) =>
    name === "type" ? inAny([value].flat().map((type) => NAMED[String(type)] ?? 0)) : [],
  );
  const types = inAll([
    ...named,
    ...choicesOf(part).map((choices) => inAny(choices.map(typeOf))),
    ...partsOf(part, "$ref", "allOf").map(typesOf),
    ...unionsOf(part).map((branches) => inAny(branches.map(typesOf))),
  ]);
  return part.isNullable ? types | TYPE.null : types;
}

/** Undefined stands for a schema that the value cannot fit. */
function allOf(members: (Expected | undefined)[]): Expected | undefined {
  if (members.includes(undefined)) return undefined;
  const all = [...new Set(members as Expected[])].filter((member) => member !== ANYTHING);
  return all.length > 1 ? { all } : (all[0] ?? ANYTHING);
}

function anyOf(members: (Expected | undefined)[]): Expected | undefined {
  const any = [...new Set(members)].filter((member) => member !== undefined);
  if (any.includes(ANYTHING)) return ANYTHING;
  return any.length > 1 ? { any } : any[0];
}

/** Gives what is expected of each member of a list or an object, by the branches that it may still be meant for. */
export function expectedWithin(expected: Expected, value: JsonObject | Json[]): (key: string | number) => Expected {
  const type = typeOf(value);
  const possible = remembering((part: Part) => Array.isArray(value) || !namesAnotherKind(part, value));
  return (key) => {
    const within = remembering((each: Expected): Expected | undefined => {
      if (!(typesOf(each) & type)) return undefined;
      if ("all" in each) return allOf(each.all.map(within));
      if ("any" in each) return anyOf(each.any.map(within));
      if (!possible(each)) return undefined;
      const unions = unionsOf(each).map((branches) => anyOf(branches.map(within)));
      const conjoined = [...partsOf(each, "$ref", "allOf"), ...conditionalOn(each, value)];
      return allOf([...membersAt(each, key), ...conjoined.map(within), ...unions]);
    });
    return within(expected) ?? ANYTHING;
  };
}

function remembering<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key) as Value;
}

function membersAt(part: Part, key: string | number): Part[] {
  const [named, other] = typeof key === "number" ? ["prefixItems", "items"] : ["properties", "additionalProperties"];
  const isMatchable = typeof key === "string" && key.length <= LONGEST_MATCHED_KEY;
  const own = part.children.filter((child) =>
    child.keyword === "patternProperties"
      ? isMatchable &&
        compilePattern(child.key ?? "")
          .matcher(key)
          .find()
      : child.keyword === named && child.key === String(key),
  );
  if (own.length > 0) return own.map((child) => child.part);
  const untried = partsOf(part, "unknownProperties", ...(isMatchable ? [] : ["patternProperties"]));
  return typeof key === "string" && untried.length > 0 ? [] : partsOf(part, other);
}

const isScalar = (value: Json) => typeof value !== "object" || value === null || value instanceof RawNumber;

/** Whether a field such as `kind` has a value that this branch takes in no spelling. */
function namesAnotherKind(part: Part, object: JsonObject): boolean {
  return part.children.some(({ keyword, key = "", part: field }) => {
    const given = keyword === "properties" ? getOwn(object, key) : undefined;
    if (given === undefined || given === null || !isScalar(given)) return false;
    const isSpelling = (choice: Json) =>
      isScalar(choice) &&
      (typeof choice === typeof given
        ? choice === given
        : String(choice).toLowerCase() === String(given).trim().toLowerCase() || Number(choice) === Number(given));
    const mayBeNull = field.isNullable && isSpelling(null);
    return !mayBeNull && [field, ...partsOf(field, "$ref")].flatMap(choicesOf).some((each) => !each.some(isSpelling));
  });
}

/** The `then` or the `else`, where the `if` only asks which fields there are and what text they hold. */
function conditionalOn(part: Part, value: JsonObject | Json[]): Part[] {
  const [condition] = partsOf(part, "if");
  if (!condition || !isJsonObject(value)) return [];
  const asksOnly = ({ assertions, gaps, constant }: Part, ...names: string[]) =>
    constant === undefined && gaps.size === 0 && assertions.every(([name]) => names.includes(name));
  const isTag = (field: Part) =>
    asksOnly(field, "const", "enum") && field.children.length === 0 && typesOf(field) === TYPE.string;
  const isPlain =
    asksOnly(condition, "required") &&
    condition.children.every(({ keyword, part: field }) => keyword === "properties" && isTag(field));
  if (!isPlain) return [];
  const holds =
    condition.assertions.every(([, names]) => (names as string[]).every((name) => Object.hasOwn(value, name))) &&
    condition.children.every(({ key = "", part: field }) => {
      const given = getOwn(value, key);
      return given === undefined || choicesOf(field).every((choices) => choices.includes(given));
    });
  return partsOf(part, holds ? "then" : "else");
}

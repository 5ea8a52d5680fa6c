import type { Json, JsonObject } from "@/lib/contracts/json";
import type { Excused } from "./defaults";
import { HOLDERS } from "./keywords";
import { withAncestors, type Part, type Reading } from "./read-schema";

/**
 * A part that is not wholly checked has two stand-ins: `may` accepts all that it might, and `must` only what it surely
 * does. An input is held to `may`. Under `not`, and wherever else a match can refuse, the two change places.
 */
type Side = "may" | "must";
const OTHER = { may: "must", must: "may" } as const;

/** A 2020-12 schema that refuses only what the original surely would, and as much of that as can be known. */
export function checkableSchema(reading: Reading, excused: Excused = new Map()): JsonObject {
  return new Writer(reading, excused).write();
}

class Writer {
  readonly #inexact: Set<Part>;
  readonly #names = { may: new Map<Part, string>(), must: new Map<Part, string>() };
  readonly #definitions: { name: string; part: Part; side: Side }[] = [];

  constructor(
    private readonly reading: Reading,
    private readonly excused: Excused,
  ) {
    const { parts } = reading;
    this.#inexact = withAncestors(
      parts,
      parts.filter((part) => part.gaps.size > 0 || excused.has(part)),
    );
  }

  write(): JsonObject {
    const root = this.#reference(this.reading.root, "may");
    const $defs: JsonObject = {};
    // The list grows as it is gone through.
    for (const { name, part, side } of this.#definitions) $defs[name] = this.#schema(part, side);
    return { ...root, $defs };
  }

  /** For a part that is used more than once, so that the result stays in proportion to the original. */
  #reference(part: Part, wanted: Side): JsonObject {
    const side = this.#inexact.has(part) ? wanted : "may";
    let name = this.#names[side].get(part);
    if (!name) {
      this.#names[side].set(part, (name = `part${this.#definitions.length}`));
      this.#definitions.push({ name, part, side });
    }
    return { $ref: `#/$defs/${name}` };
  }

  #schema(part: Part, side: Side): Json {
    if (part.constant !== undefined) return part.constant;
    const schema = side === "must" && part.gaps.size > 0 ? false : this.#constraints(part, side);
    return part.isNullable ? { if: { type: "null" }, else: schema } : schema;
  }

  #constraints(part: Part, side: Side): JsonObject {
    const schema: JsonObject = {};
    const besides: Json[] = [];
    const excused = side === "may" ? this.excused.get(part) : undefined;
    for (const [name, written] of part.assertions) {
      const value = excused && name === "required" ? (written as string[]).filter((key) => !excused.has(key)) : written;
      if (name in schema) besides.push({ [name]: value });
      else schema[name] = value;
    }
    const partsOf = (wanted: string) => part.children.flatMap(({ keyword, part }) => (keyword === wanted ? part : []));
    const isExact = (keyword: string) => !partsOf(keyword).some((each) => this.#inexact.has(each));

    const rewritten = new Set(["allOf"]);
    const rewrite = (keywords: string[], into: Json[]) => {
      for (const keyword of keywords) rewritten.add(keyword);
      besides.push(...into);
    };
    for (const each of partsOf("allOf")) besides.push(this.#schema(each, side));
    for (const each of partsOf("$ref")) besides.push(this.#reference(each, side));
    if (!isExact("oneOf")) rewrite(["oneOf"], this.#exactlyOne(partsOf("oneOf"), side));
    if (!isExact("if")) rewrite(["if", "then", "else"], [this.#conditional(partsOf, side)]);
    for (const counted of isExact("contains") ? [] : partsOf("contains")) {
      const { maxContains } = schema;
      delete schema.maxContains;
      rewritten.add("contains");
      schema.contains = this.#reference(counted, side);
      if (maxContains !== undefined)
        besides.push({ contains: this.#reference(counted, OTHER[side]), minContains: 0, maxContains });
    }

    for (const keyword of new Set(part.children.map((child) => child.keyword))) {
      const holds = HOLDERS.get(keyword);
      if (!holds || rewritten.has(keyword)) continue;
      const members = part.children
        .filter((child) => child.keyword === keyword)
        .map((child) => [child.key, this.#schema(child.part, keyword === "not" ? OTHER[side] : side)] as const);
      const schemas = members.map(([, member]) => member);
      if (holds === "one") besides.push(...schemas.slice(1).map((more) => ({ [keyword]: more })));
      schema[keyword] = holds === "map" ? Object.fromEntries(members) : holds === "list" ? schemas : schemas[0];
    }
    const unknown = partsOf("unknownProperties");
    if (unknown.length > 0 && schema.additionalProperties !== undefined) {
      const all = [schema.additionalProperties, ...unknown.map((each) => this.#schema(each, side))];
      const anyOf = all.filter((each) => each !== false);
      schema.additionalProperties = anyOf.length > 1 ? { anyOf } : (anyOf[0] ?? false);
    }
    return besides.length > 0 ? { ...schema, allOf: besides } : schema;
  }

  /** At least one on this side, and no two on the other. */
  #exactlyOne(branches: Part[], side: Side): Json[] {
    const others = branches.map((branch) => this.#reference(branch, OTHER[side]));
    const several = { anyOf: others, not: { oneOf: others } };
    return [{ anyOf: branches.map((branch) => this.#reference(branch, side)) }, { not: several }];
  }

  #conditional(partsOf: (keyword: string) => Part[], side: Side): Json {
    const one = (keyword: string, wanted: Side) => partsOf(keyword).map((part) => this.#reference(part, wanted))[0];
    const [then = true, otherwise = true] = [one("then", side), one("else", side)];
    const undecided = side === "may" ? { anyOf: [then, otherwise] } : false;
    const unlessSure = { if: one("if", "may") ?? true, then: undecided, else: otherwise };
    return { if: one("if", "must") ?? true, then, else: unlessSure };
  }
}

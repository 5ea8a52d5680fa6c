import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { UncheckedPart } from "@/lib/contracts/gateway/tools";
import { toPointer } from "@/lib/engine/compare";
import { HOLDERS, isNullable, keywordsOf, type Keyword } from "./keywords";
import { References, type Located } from "./references";

/** One schema or subschema, with its references resolved. Parts form a graph, which may have cycles. */
export interface Part {
  readonly path: readonly string[];
  /** Set for the schemas `true` and `false`. */
  readonly constant?: boolean;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  readonly assertions: [name: string, value: Json][];
  children: Child[];
  /** The keywords that are not checked. `*` when it is no schema at all. */
  readonly gaps: Set<string>;
}

export interface Child {
  /** Every kind of reference is `$ref`. */
  readonly keyword: string;
  readonly key?: string;
  readonly at: readonly string[];
  readonly part: Part;
}

export interface Reading {
  readonly root: Part;
  readonly parts: readonly Part[];
  readonly unchecked: readonly UncheckedPart[];
}

/** Their schemas judge the same value as their parent, not something inside it. */
const IN_PLACE = ["$ref", "allOf", "anyOf", "oneOf", "not", "if", "then", "else", "dependentSchemas"];
/** A keyword, and those beside it without which its meaning is not known. */
const NEEDS: Record<string, readonly string[]> = {
  additionalProperties: ["properties", "patternProperties"],
  items: ["prefixItems"],
  contains: ["minContains"],
};
const NEEDS_ANOTHER = "it depends on a part that is not checked";

/** The parts, and all from which one of them can be reached by a child that `counts`. */
export function withAncestors(all: readonly Part[], parts: Part[], counts = (_child: Child) => true): Set<Part> {
  const found = new Set(parts);
  if (found.size === 0) return found;
  const parents = new Map(all.map((part) => [part, [] as Part[]]));
  for (const parent of all) for (const { part } of parent.children.filter(counts)) parents.get(part)?.push(parent);
  for (const part of found) for (const parent of parents.get(part) ?? []) found.add(parent);
  return found;
}

const isInPlace = ({ keyword }: Child) => IN_PLACE.includes(keyword);

/** Reads all that can be read of a schema in any draft or in OpenAPI's dialect, and names the rest. */
export function readSchema(schema: JsonObject, patternProblem: (pattern: string) => string | undefined): Reading {
  return new Reader(schema, patternProblem);
}

class Reader implements Reading {
  readonly root: Part;
  readonly parts: Part[] = [];
  readonly unchecked: UncheckedPart[] = [];
  readonly #partsOf = new Map<JsonObject, Part>();
  #references: References | undefined;

  constructor(
    private readonly schema: JsonObject,
    private readonly patternProblem: (pattern: string) => string | undefined,
  ) {
    this.root = this.#partAt({ value: schema, path: [] });
    // The map grows as it is gone through.
    for (const [object, part] of this.#partsOf)
      for (const keyword of keywordsOf(object)) this.#add(part, object, keyword);
    const walked = new Map<Part, "open" | "done">();
    for (const part of this.#partsOf.values()) this.#cutLoops(part, walked);
    this.#dropDependents();
  }

  #newPart(path: readonly string[], value?: Json): Part {
    const constant = typeof value === "boolean" ? value : undefined;
    const nullable = isJsonObject(value) && isNullable(value);
    const hasDefault = isJsonObject(value) && Object.hasOwn(value, "default");
    const part: Part = {
      path,
      constant,
      isNullable: nullable,
      hasDefault,
      assertions: [],
      children: [],
      gaps: new Set(),
    };
    this.parts.push(part);
    return part;
  }

  #unknownPart(path: readonly string[], reason: string): Part {
    const part = this.#newPart(path);
    this.#leaveOut(part, "*", [], reason);
    return part;
  }

  #leaveOut(part: Part, keyword: string, at: readonly string[], reason: string): void {
    part.gaps.add(keyword);
    this.unchecked.push({ place: `#${toPointer([...part.path, ...at])}`.slice(0, 300), reason });
  }

  #partAt({ value, path }: Located): Part {
    if (typeof value === "boolean") return this.#newPart(path, value);
    if (!isJsonObject(value)) return this.#unknownPart(path, "it is not a schema");
    const part = this.#partsOf.get(value) ?? this.#newPart(path, value);
    this.#partsOf.set(value, part);
    return part;
  }

  #add(part: Part, object: JsonObject, keyword: Keyword): void {
    const { name, at } = keyword;
    const path = [...part.path, ...at];
    if (keyword.kind === "unreadable") return this.#leaveOut(part, name, at, keyword.reason);
    if (keyword.kind === "assertion") {
      const problem = name === "pattern" && this.patternProblem(String(keyword.value));
      return problem ? this.#leaveOut(part, name, at, problem) : void part.assertions.push([name, keyword.value]);
    }
    if (keyword.kind === "reference") {
      const target = (this.#references ??= new References(this.schema)).resolve(object, name, keyword.value);
      const child = typeof target === "string" ? this.#unknownPart(path, target) : this.#partAt(target);
      return void part.children.push({ keyword: "$ref", at, part: child });
    }
    const { key, value } = keyword;
    const problem = name === "patternProperties" && this.patternProblem(key ?? "");
    // Its schema is kept: a field that no other keyword knows must still fit this or `additionalProperties`.
    if (problem) this.#leaveOut(part, "unknownProperties", at, problem);
    part.children.push({ keyword: problem ? "unknownProperties" : name, key, at, part: this.#partAt({ value, path }) });
  }

  /** A schema that comes back to itself on the same value would never end. */
  #cutLoops(part: Part, walked: Map<Part, "open" | "done">): void {
    if (walked.has(part)) return;
    walked.set(part, "open");
    part.children = part.children.map((child) => {
      if (!isInPlace(child)) return child;
      if (walked.get(child.part) === "open")
        return { ...child, part: this.#unknownPart([...part.path, ...child.at], "it refers to itself without end") };
      this.#cutLoops(child.part, walked);
      return child;
    });
    walked.set(part, "done");
  }

  #dropDependents(): void {
    const hidesFields = (gap: string) => HOLDERS.has(gap) || /^\$|^\*$|^unknownProperties$|^minContains$/.test(gap);
    const hiding = this.parts.filter(({ gaps }) => [...gaps].some(hidesFields));
    const opaque = withAncestors(this.parts, hiding, isInPlace);
    for (const part of this.parts) {
      part.children = part.children.filter(({ keyword, at, part: { constant } }) => {
        const isUnknown = keyword.startsWith("unevaluated")
          ? opaque.has(part)
          : NEEDS[keyword]?.some((needed) => part.gaps.has(needed));
        if (!isUnknown || (constant === true && keyword !== "contains")) return true;
        this.#leaveOut(part, keyword, at, NEEDS_ANOTHER);
        return false;
      });
    }
  }
}

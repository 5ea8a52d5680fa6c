import type { Part } from "./read-schema";

type Path = readonly string[];
type Question = (part: Part, depth: number) => boolean;

const partsOf = ({ children }: Part, keywords: string[], key?: string) =>
  children
    .filter((child) => keywords.includes(child.keyword) && (key === undefined || child.key === key))
    .map(({ part }) => part);

const requiredBy = ({ assertions }: Part) => assertions.flatMap(([name, value]) => (name === "required" ? value : []));

/** Definitions can share others many times over. */
function remembering(answer: Question): Question {
  const answers: Map<Part, boolean>[] = [];
  return (part, depth) => {
    const known = (answers[depth] ??= new Map());
    if (!known.has(part)) known.set(part, answer(part, depth));
    return known.get(part) === true;
  };
}

/** Whether every valid input that has the field's parent has the field. */
export function isRequired(root: Part, path: Path): boolean {
  const requires: Question = remembering((part, depth) => {
    if (part.isNullable) return false;
    const key = path[depth] ?? "";
    const own =
      depth === path.length - 1
        ? requiredBy(part).includes(key)
        : partsOf(part, ["properties"], key).some((field) => requires(field, depth + 1));
    const here = (each: Part) => requires(each, depth);
    const inAll = (branches: Part[]) => branches.length > 0 && branches.every(here);
    return (
      own ||
      partsOf(part, ["$ref", "allOf"]).some(here) ||
      inAll(partsOf(part, ["anyOf"])) ||
      inAll(partsOf(part, ["oneOf"]))
    );
  });
  return requires(root, 0);
}

/** Whether the schema names the field, or says that there may be fields which it does not name. */
export function mayHave(root: Part, path: Path): boolean {
  const allows: Question = remembering((part, depth) => {
    const key = path[depth];
    if (key === undefined || part.gaps.has("*")) return true;
    const others = partsOf(part, ["additionalProperties", "patternProperties", "unknownProperties"]);
    const combined = partsOf(part, ["$ref", "allOf", "anyOf", "oneOf", "then", "else", "dependentSchemas"]);
    // A tool that lists no fields takes none, but an object within its input may be of any shape.
    const isFreeForm = depth > 0 && part.children.length === 0 && !part.assertions.some(excludesObjects);
    return (
      isFreeForm ||
      requiredBy(part).includes(key) ||
      others.some(({ constant }) => constant !== false) ||
      partsOf(part, ["properties"], key).some((field) => allows(field, depth + 1)) ||
      combined.some((each) => allows(each, depth))
    );
  });
  return allows(root, 0);
}

const excludesObjects = ([name, value]: Part["assertions"][number]) =>
  name === "type" && ![value].flat().includes("object");

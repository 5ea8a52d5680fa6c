import type { Json } from "@/lib/contracts/json";
import type { Part } from "./read-schema";

const IN_PLACE = ["$ref", "allOf", "anyOf", "oneOf", "then", "else"];

/** The JSON types that a schema names for one place of an input, in any of its branches. Undefined if it names none. */
export function typesAt(root: Part, path: readonly (string | number)[]): ReadonlySet<string> | undefined {
  let parts = withBranches([root]);
  for (const step of path) parts = withBranches(parts.flatMap((part) => partsAt(part, step)));
  const types = parts.flatMap(({ assertions }) => assertions.flatMap(([name, value]) => typesOf(name, value)));
  return types.length > 0 ? new Set(types) : undefined;
}

function typesOf(keyword: string, value: Json): string[] {
  if (keyword === "type") return [value].flat().map(String);
  if (keyword !== "enum" && keyword !== "const") return [];
  return [value].flat().map((each) => typeof each);
}

function partsAt({ children }: Part, step: string | number): Part[] {
  const [named, other] = typeof step === "number" ? ["prefixItems", "items"] : ["properties", "additionalProperties"];
  const own = children.filter(({ keyword, key }) => keyword === named && key === String(step));
  return (own.length > 0 ? own : children.filter(({ keyword }) => keyword === other)).map(({ part }) => part);
}

function withBranches(parts: readonly Part[]): Part[] {
  const found = new Set(parts);
  for (const { children } of found)
    for (const { keyword, part } of children) if (IN_PLACE.includes(keyword)) found.add(part);
  return [...found];
}

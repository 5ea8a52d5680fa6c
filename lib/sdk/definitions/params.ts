import { z } from "zod";
import { isRecord } from "../values.ts";

interface ParamTypes {
  string: string;
  number: number;
  boolean: boolean;
  object: Record<string, unknown>;
}
type TypeName = keyof ParamTypes;

export type ParamDef =
  | TypeName
  | `${TypeName}?`
  | { readonly type: TypeName; readonly description?: string; readonly optional?: boolean }
  | z.ZodType;

export type ToolParams = Readonly<Record<string, ParamDef>> | z.ZodObject;

type ValueOf<Def> = Def extends z.ZodType
  ? z.output<Def>
  : Def extends TypeName
    ? ParamTypes[Def]
    : Def extends `${infer Name extends TypeName}?`
      ? ParamTypes[Name] | undefined
      : Def extends { type: infer Name extends TypeName }
        ? ParamTypes[Name] | (true extends Def["optional" & keyof Def] ? undefined : never)
        : never;

type WithOptionalKeys<T> = { [K in keyof T as undefined extends T[K] ? never : K]: T[K] } & {
  [K in keyof T as undefined extends T[K] ? K : never]?: T[K];
};
type Flat<T> = { [K in keyof T]: T[K] };

/** The arguments that a handler gets for these parameters. */
export type InferParams<Params> = Params extends z.ZodObject
  ? z.output<Params>
  : Flat<WithOptionalKeys<{ -readonly [K in keyof Params]: ValueOf<Params[K]> }>>;

const SCHEMAS = new Map<unknown, z.ZodType>([
  ["string", z.string()],
  ["number", z.number()],
  ["boolean", z.boolean()],
  ["object", z.record(z.string(), z.unknown())],
]);

/** Undefined when there are no parameters. Keys that are not declared pass through. */
export function paramsToZodSchema(params?: ToolParams): z.ZodObject | undefined {
  if (params instanceof z.ZodObject) return params;
  const entries = Object.entries(params ?? {});
  if (entries.length === 0) return undefined;
  return z.looseObject(Object.fromEntries(entries.map(([name, def]) => [name, schemaFor(name, def)])));
}

function schemaFor(name: string, def: ParamDef): z.ZodType {
  if (def instanceof z.ZodType) return def;
  const long = typeof def === "string" ? { type: def.replace(/\?$/, ""), optional: def.endsWith("?") } : def;
  let schema = isRecord(long) ? SCHEMAS.get(long.type) : undefined;
  if (!schema) {
    throw new TypeError(`Parameter "${name}" has an unknown type. Use ${[...SCHEMAS.keys()].join(", ")} or zod 4`);
  }
  if (long.optional) schema = schema.optional();
  return "description" in long && long.description ? schema.describe(long.description) : schema;
}

export interface ObjectJsonSchema {
  [keyword: string]: unknown;
  type: "object";
  properties: Record<string, Record<string, unknown>>;
  required?: string[];
}

/** `io` says which side of zod's defaults and transforms to describe. */
export function paramsToJsonSchema(params?: ToolParams, io: "input" | "output" = "input"): ObjectJsonSchema {
  const schema = paramsToZodSchema(params);
  if (!schema) return { type: "object", properties: {} };
  const { $schema, additionalProperties, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  const allowsAnything = isRecord(additionalProperties) && Object.keys(additionalProperties).length === 0;
  const extras = allowsAnything || additionalProperties === undefined ? {} : { additionalProperties };
  return { ...rest, ...extras } as ObjectJsonSchema;
}

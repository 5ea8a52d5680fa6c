import type { z } from "zod";

/** A field's path, help and default, from the schema of its pattern's options. */
export function optionOf<Shape extends Record<string, z.ZodType>>(schema: { shape: Shape }, path = "options") {
  return (key: keyof Shape & string) => {
    const fallback = schema.shape[key]?.safeParse(undefined).data;
    return {
      name: `${path}.${key}`,
      help: schema.shape[key]?.description?.replaceAll("`", ""),
      fallback: typeof fallback === "number" || typeof fallback === "string" ? fallback : undefined,
    };
  };
}

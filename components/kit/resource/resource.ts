import { z } from "zod";
import { resourceMetaSchema } from "@/lib/contracts";

/** A configured collection of the admin API. */
export interface Resource<Spec> {
  /** Such as `/projects`. */
  path: string;
  /** Singular, as written in the middle of a sentence. */
  noun: string;
  schema: z.ZodType<Spec>;
  nameOf: (item: NoInfer<Spec>) => string;
  /** Whether the form has already asked about this warning, so that it is not shown again after saving. */
  wasAsked?: (warning: string) => boolean;
}

/** The part of a read that can be written back: without its revision, health and other read-only fields. */
export function specOf<Spec>({ schema }: Resource<Spec>, view: object): Record<string, unknown> {
  const object = schema instanceof z.ZodPipe ? schema.in : schema;
  const writable = (key: string) =>
    object instanceof z.ZodObject ? key in object.shape : !(key in resourceMetaSchema.shape);
  return Object.fromEntries(Object.entries(view).filter(([key]) => writable(key)));
}

import { z } from "zod";
import { slugSchema } from "@/lib/contracts";
import { isJsonObject } from "@/lib/contracts/json";

/** The form in which field names are compared: `dateOfBirth`, `DATE_OF_BIRTH` and `date of birth` are one name. */
export function normalizeFieldName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

export const fieldNamesSchema = z
  .array(
    z
      .string()
      .trim()
      .max(200)
      .refine((name) => normalizeFieldName(name) !== "", "A field name needs more than '_', '-' and spaces"),
  )
  .min(1, "Name at least one field")
  .max(500);

/** Exact text, a glob with `*`, or `~` and a regular expression. */
export const nameMatchSchema = z.string().trim().max(1024);

export const placeholderSchema = z.string().max(200);

/** Also taken as `{name, uri, type}`, as hook servers write it. The address is always the registered server's. */
export const serverNameSchema = z.preprocess(
  (server: string | { name: string }) => (isJsonObject(server) ? server.name : server),
  slugSchema,
);

// Owns the shape of all that crosses a boundary, as zod schemas: the one source for validation, forms, OpenAPI and
// the configuration document. It also runs in the browser. This file has the pieces that all features share.
import { z } from "zod";
import { isJsonObject, type Json, type JsonObject } from "./json";

/** Passed through untouched, so long numbers and `__proto__` keys survive. */
export const jsonSchema = z.unknown().refine((value) => value !== undefined, "Required") as z.ZodType<Json, Json>;
export const jsonObjectSchema = z
  .unknown()
  .refine(isJsonObject, "Expected an object")
  .meta({ type: "object" }) as z.ZodType<JsonObject, JsonObject>;

/** A name that also appears in tool names and URLs. */
export const slugSchema = z
  .string()
  .regex(
    /^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$/,
    "Use 1 to 64 letters, digits, '_', '.' or '-', starting with a letter or digit",
  );

/** A name that people read. */
export const labelSchema = (max = 100) =>
  z
    .string()
    .trim()
    .min(1, "Required")
    .max(max)
    .refine((text) => text.isWellFormed() && !/\p{Cc}/u.test(text), "Control characters are not allowed")
    .refine((text) => text !== "." && text !== "..", "Dots alone cannot be a name");

export const descriptionSchema = z.string().max(2048);

/** An id that is an email address is compared without regard to case. */
export function normalizeUserId(id: string): string {
  return /^[^@\s]+@[^@\s]+$/.test(id) ? id.toLowerCase() : id;
}
export const userIdSchema = labelSchema(320).overwrite(normalizeUserId);

export const httpUrlSchema = z
  .url({ protocol: /^https?$/, error: "Expected an http:// or https:// URL", abort: true })
  .max(2048)
  .refine((text) => {
    const { username, password } = new URL(text);
    return !username && !password;
  }, "Put credentials in a header, not in the URL");

/** Also as databases and `date` write it: with a space for the T, or an offset without its colon. */
export const timestampSchema = z
  .string()
  .overwrite((text) => text.replace(/^([\d-]{10}) /, "$1T").replace(/([+-]\d\d)(\d\d)$/, "$1:$2"))
  .check(z.iso.datetime({ offset: true, error: "Expected an RFC 3339 time, such as 2030-01-07T09:00:00Z" }));

/** A write-only value. `null` stands for the stored one: reads show it, and writing it back keeps the secret. */
export const secretSchema = z.string().max(65_536).nullable();

export const secretNameSchema = z.string().regex(/^[A-Za-z_][A-Za-z0-9_]*$/, "Use letters, digits and '_'");
export const headerNameSchema = z.string().regex(/^[!#$%&'*+.^_`|~0-9A-Za-z-]+$/, "Not a valid header name");
export const headerValueSchema = z
  .string()
  .max(16_384)
  .regex(/^[\t\x20-\x7e]*$/, "A header value must be printable ASCII on one line");

export const pageQuerySchema = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  cursor: z.string().min(1).max(2048).optional(),
});
export type PageQuery = z.infer<typeof pageQuerySchema>;

export const pageSchema = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), next_cursor: z.string().nullable() });
export interface Page<Item> {
  items: Item[];
  next_cursor: string | null;
}

/** What a read of a configured resource adds. Send `revision` back as `If-Match` to detect a concurrent edit. */
export const resourceMetaSchema = z.object({ revision: z.number(), updated_at: z.string() });
export type ResourceView<Spec> = Spec & z.infer<typeof resourceMetaSchema>;

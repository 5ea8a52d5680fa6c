import { z } from "zod";
import { labelSchema, pageQuerySchema, slugSchema, userIdSchema } from "@/lib/contracts";
import { roleSchema } from "./people";

const keyKindSchema = z.enum(["agent", "service", "admin"]);
export type KeyKind = z.infer<typeof keyKindSchema>;

export const newKeySchema = z
  .strictObject({
    name: labelSchema(),
    kind: keyKindSchema,
    user: userIdSchema.optional().describe("Required for an agent key. An admin key with a user acts as that user."),
    project: slugSchema.optional().describe("For agent and service keys. Default: `default`."),
    role: roleSchema.optional().describe("Required for an admin key."),
  })
  .superRefine((key, context) => {
    const refuse = (field: string, message: string) => context.addIssue({ code: "custom", path: [field], message });
    if (key.kind === "agent" && !key.user) refuse("user", "An agent key needs a user");
    if (key.kind === "service" && key.user) refuse("user", "A service key names its user in each request");
    if (key.kind === "admin" && !key.role) refuse("role", "An admin key needs a role");
    if (key.kind === "admin" && key.project) refuse("project", "An admin key has no project");
    if (key.kind !== "admin" && key.role) refuse("role", "Only an admin key has a role");
  });
export type NewKey = z.infer<typeof newKeySchema>;

export const keySchema = z.object({
  id: z.string(),
  name: z.string(),
  kind: keyKindSchema,
  hint: z.string().describe("The key's last four characters."),
  user: z.string().nullable(),
  project: z.string().nullable(),
  role: roleSchema.nullable(),
  created_at: z.string(),
  created_by: z.string().nullable().describe("The first of `makers`, or else the key or the command that made it."),
  makers: z.array(z.string()).describe("The people who made it, or held the key that did, earliest first."),
});
export type KeyView = z.infer<typeof keySchema>;

export const keyListQuerySchema = pageQuerySchema.extend({
  created_by: userIdSchema.optional().describe("Only the keys that have this user among their `makers`."),
});

export const revokedKeysSchema = z.object({ revoked: z.array(keySchema) });

export const createdKeySchema = keySchema.extend({ key: z.string().describe("Shown only here.") });
export type CreatedKey = z.infer<typeof createdKeySchema>;

export const meSchema = z.object({
  user: z.string().nullable(),
  role: roleSchema,
  base_url: z.string(),
  allow_stdio: z.boolean(),
  version: z.string(),
});
export type Me = z.infer<typeof meSchema>;

export const passwordSchema = z.string().min(12, "Use at least 12 characters").max(1024);

/** A one-time link to `/welcome?token=…`, where its holder chooses a password. */
export const passwordLinkSchema = z.object({ url: z.string(), expires_at: z.string() });
export type PasswordLink = z.infer<typeof passwordLinkSchema>;

export const passwordLinkInfoSchema = z.object({
  user: z.string().nullable().describe("Null for the link that creates the first admin, who gives an email."),
});
export type PasswordLinkInfo = z.infer<typeof passwordLinkInfoSchema>;

export const redeemLinkSchema = z.strictObject({
  token: z.string().min(1).max(200),
  email: z.email("Expected an email address").pipe(userIdSchema).optional(),
  password: passwordSchema,
});

export const changePasswordSchema = z.strictObject({
  current_password: z.string().max(1024),
  password: passwordSchema,
});

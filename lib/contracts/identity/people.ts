import { z } from "zod";
import {
  descriptionSchema,
  jsonObjectSchema,
  labelSchema,
  slugSchema,
  timestampSchema,
  userIdSchema,
  type ResourceView,
} from "@/lib/contracts";

export const DEFAULT_PROJECT = "default";

export const projectSchema = z.strictObject({ name: slugSchema, description: descriptionSchema.optional() });
export type Project = z.infer<typeof projectSchema>;

export const ROLES = ["super_admin", "reviewer", "member"] as const;
export const roleSchema = z.enum(ROLES);
export type Role = z.infer<typeof roleSchema>;

export const userSchema = z.strictObject({
  id: userIdSchema,
  name: labelSchema().optional(),
  role: roleSchema.default("member"),
  status: z.enum(["active", "suspended"]).default("active"),
  groups: z.array(labelSchema(256)).default([]),
  attributes: jsonObjectSchema.default({}),
});
export type User = z.infer<typeof userSchema>;

const keysMadeSchema = z.number().describe("How many keys that they made are not revoked.");

export const userExtrasSchema = z.object({ has_password: z.boolean(), keys_made: keysMadeSchema });
export type UserView = ResourceView<User> & z.infer<typeof userExtrasSchema>;

const deletionSchema = z.object({ id: z.string(), deleted_at: z.string(), deleted_by: z.string() });
export type DeletedUser = z.infer<typeof deletionSchema>;

export const deletedUserSchema = deletionSchema.extend({ keys_made: keysMadeSchema });
export type DeletedUserView = z.infer<typeof deletedUserSchema>;

export const grantSchema = z
  .strictObject({
    name: labelSchema(200),
    user: userIdSchema.optional(),
    group: labelSchema(256).optional(),
    server: slugSchema,
    tool: z.string().min(1).optional().describe("The upstream's own tool name. Left out: every tool of the server."),
    expires_at: timestampSchema.nullable().default(null),
  })
  .refine((grant) => (grant.user === undefined) !== (grant.group === undefined), {
    path: ["user"],
    error: "Give exactly one of user or group",
  });
export type Grant = z.infer<typeof grantSchema>;

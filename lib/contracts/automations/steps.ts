import { z } from "zod";
import { headerNameSchema, headerValueSchema, jsonObjectSchema, jsonSchema, slugSchema } from "@/lib/contracts";
import { DEFAULT_PROJECT, roleSchema } from "@/lib/contracts/identity/people";

export const YEAR_S = 365 * 86_400;
export const DEFAULT_RETRIES = 8;
export const HTTP_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

/** Text in which `{{ CEL }}` is filled in. */
const text = z.string().min(1, "Required").max(4096);
const expression = z.string().max(4096).includes("{{");
export const conditionSchema = z.string().trim().min(1).max(4096);

const SECONDS = `Give whole seconds, up to ${YEAR_S}, or an {{ expression }}`;
const seconds = (least: number) =>
  z
    .union([z.int().min(least, SECONDS).max(YEAR_S, SECONDS), z.string()], SECONDS)
    .refine((value) => typeof value === "number" || expression.safeParse(value).success, SECONDS);
const names = z.union([z.array(text).max(1000), expression], "Give a list, or an {{ expression }} that gives one");
const retries = z.int().min(0).max(20).default(DEFAULT_RETRIES).describe("Further attempts after a passing fault.");

const step = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({
    id: z.string().regex(/^[A-Za-z_][\w-]{0,63}$/, "Use 1 to 64 letters, digits, '_' or '-', starting with a letter"),
    type: z.literal(type),
    if: conditionSchema.optional().describe("CEL. When it is false, the step is skipped."),
    ...shape,
  });

const holder = { user: text.optional(), group: text.optional() };
const hasOneHolder = ({ user, group }: { user?: string; group?: string }) => !user !== !group;
const ONE_HOLDER = { path: ["user"], error: "Give exactly one of user or group" };

const stepSchema = z.discriminatedUnion("type", [
  step("call_tool", {
    tool: z.string().regex(/^[\w-]{1,64}$/, "Give the tool's name as clients see it"),
    user: text.describe("Who the call is made as."),
    project: slugSchema.default(DEFAULT_PROJECT),
    input: z.union([jsonObjectSchema, expression], "Give an object, or an {{ expression }} that gives one").default({}),
    retries,
  }),
  step("http_request", {
    method: z.enum(HTTP_METHODS).default("POST"),
    url: text,
    headers: z.record(headerNameSchema, headerValueSchema.nullable()).optional().describe("Write-only."),
    body: jsonSchema.optional(),
    timeout_ms: z.int().min(1).max(120_000).default(30_000),
    retries,
  }),
  step("set_user_status", {
    user: text,
    status: z
      .string()
      .refine((status) => /^(active|suspended)$|\{\{/.test(status), "Give active, suspended or an {{ expression }}"),
  }),
  step("upsert_user", {
    user: text,
    name: text.optional(),
    role: roleSchema.optional().describe("Never an expression: a payload cannot choose a role."),
    groups: names.optional().describe("Replaces the user's groups."),
    add_groups: names.optional(),
    remove_groups: names.optional(),
    attributes: z
      .union([jsonObjectSchema, expression], "Give an object, or an {{ expression }} that gives one")
      .optional(),
  }),
  step("grant_access", { ...holder, server: text, tool: text.optional(), duration_s: seconds(1).optional() }).refine(
    hasOneHolder,
    ONE_HOLDER,
  ),
  step("revoke_access", { ...holder, server: text.optional(), tool: text.optional() })
    .refine(hasOneHolder, ONE_HOLDER)
    .refine(({ server, tool }) => server || !tool, { path: ["server"], error: "Name the tool's server" }),
  step("wait", { seconds: seconds(0) }),
  step("run_function", {
    function: slugSchema,
    input: jsonSchema.optional().describe("Default: the trigger's payload."),
  }),
  step("approval", {
    message: text,
    requester: text.optional().describe("The user who is asking, and so may not approve."),

    expires_s: z
      .int()
      .min(1)
      .max(30 * 86_400)
      .default(86_400),
  }),
]);
export type Step = z.infer<typeof stepSchema>;
export type StepType = Step["type"];
export type StepOf<Type extends StepType> = Extract<Step, { type: Type }>;

export const stepsSchema = z
  .array(stepSchema)
  .max(50)
  .superRefine((steps, context) => {
    steps.forEach(({ id }, index) => {
      if (steps.findIndex((other) => other.id === id) === index) return;
      context.addIssue({ code: "custom", path: [index, "id"], message: `Another step has the id "${id}"` });
    });
  });

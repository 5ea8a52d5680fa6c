import { z } from "zod";
import { descriptionSchema, jsonObjectSchema, jsonSchema, labelSchema } from "@/lib/contracts";
import { dryRunSchema } from "@/lib/contracts/doors/playground";
import { classificationSchema } from "@/lib/contracts/gateway/tools";

const TEST_OUTCOMES = ["ALLOWED", "MUTATED", "DENIED", "HELD"] as const;
export type TestOutcome = (typeof TEST_OUTCOMES)[number];

export const isRefused = (outcome: TestOutcome) => outcome === "DENIED" || outcome === "HELD";

const expectationSchema = z.strictObject({
  outcome: z.enum(TEST_OUTCOMES).describe("`HELD`: it would wait for a person's approval."),
  hook: labelSchema().optional().describe("The hook that must deny, hold or change the call."),
  input: jsonObjectSchema.optional().describe("Exactly what the tool must get."),
  output: jsonSchema.optional().describe("Exactly what the client must get, as a plain value."),
  absent: z.array(z.string().min(1).max(1000)).max(100).optional().describe("Texts that the client must not get."),
});
export type Expectation = z.infer<typeof expectationSchema>;

export const policyTestSchema = z
  .strictObject({
    name: labelSchema(),
    description: descriptionSchema.optional(),
    ...dryRunSchema.shape,
    classification: classificationSchema.optional().describe("Used only while the tool's own is not known."),
    imagined: z.boolean().optional().describe("Lets the test name a tool that no server offers."),
    expect: expectationSchema,
  })
  .superRefine(({ output, expect }, context) => {
    const refuse = (key: string, message: string) =>
      context.addIssue({ code: "custom", path: ["expect", key], message });
    if (expect.hook && expect.outcome === "ALLOWED") refuse("hook", "No hook acts on a call that is only allowed");
    for (const key of ["output", "absent"] as const) {
      if (expect[key] !== undefined && output === undefined) refuse(key, "The test needs an `output` to check this");
    }
    for (const key of ["input", "output"] as const) {
      if (expect[key] !== undefined && isRefused(expect.outcome)) refuse(key, `A refused call passes on no ${key}`);
    }
  });
export type PolicyTest = z.infer<typeof policyTestSchema>;

export const testResultSchema = z.object({
  name: z.string(),
  passed: z.boolean(),
  message: z.string(),
  not_run: z
    .array(z.string())
    .optional()
    .describe("Hooks that could not be run, as for want of a secret. The test then has not passed."),
});
export type TestResult = z.infer<typeof testResultSchema>;

export const testReportSchema = z.object({ time: z.string(), results: z.array(testResultSchema) });
export type TestReport = z.infer<typeof testReportSchema>;

export const testSourceSchema = z
  .strictObject({
    name: labelSchema().optional().describe("Default: made from the tool and the outcome."),
    record_id: z.uuid().optional().describe("An audit record."),
    call: dryRunSchema.optional().describe("A call. With `record_id`, the input as it was before any hook."),
  })
  .refine(({ record_id, call }) => record_id ?? call, "Give `record_id`, `call` or both");
export type TestSource = z.infer<typeof testSourceSchema>;

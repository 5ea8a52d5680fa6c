import { z } from "zod";
import { labelSchema } from "./common";

export const policyTestSchema = z.strictObject({ name: labelSchema() });

export const testResultSchema = z.object({ name: z.string(), passed: z.boolean(), message: z.string() });
export type TestResult = z.infer<typeof testResultSchema>;

import { z } from "zod";
import { outcomeSchema } from "./index";

export const statsRangeSchema = z.enum(["1h", "24h", "7d", "30d"]);
export type StatsRange = z.infer<typeof statsRangeSchema>;
export const statsQuerySchema = z.strictObject({ range: statsRangeSchema.default("24h") });

const outcomeCountsSchema = z.record(outcomeSchema, z.number());

export const overviewSchema = z.object({
  totals: outcomeCountsSchema,
  withheld: z.number().describe("Of the denied calls, those whose tool ran."),
  series: z.array(z.object({ time: z.string(), counts: outcomeCountsSchema })),
  top_denials: z.array(
    z.object({
      hook: z.string().nullable(),
      tool: z.string().describe("Empty for all the names that are no known tool."),
      count: z.number(),
      withheld: z.number().describe("Of `count`, the calls whose tool ran."),
    }),
  ),
  checklist: z
    .object({ server: z.boolean(), hook: z.boolean(), key: z.boolean(), call: z.boolean() })
    .describe("First-run steps that are done. The demo counts for none."),
  demo_installed: z.boolean(),
  warnings: z
    .array(z.string())
    .describe("What needs an admin's attention, such as keys that a former admin left behind."),
});
export type Overview = z.infer<typeof overviewSchema>;

/** The demo's server and user. Its hooks' names start with `DEMO.hookPrefix`. */
export const DEMO = { server: "demo", user: "demo-agent", hookPrefix: "Demo: " } as const;

import { pageSchema } from "@/lib/contracts";
import { GatehouseError, invalid, messageOf } from "@/lib/contracts/errors";
import { statsQuerySchema } from "@/lib/contracts/audit/overview";
import { variantStatsSchema } from "@/lib/contracts/hooks/patterns/experiment";
import { piiTrialRequestSchema, piiTrialSchema } from "@/lib/contracts/hooks/patterns/pii-detection";
import { hookSchema } from "@/lib/contracts/hooks";
import { checkHook } from "@/lib/engine/check-hook";
import { tryPiiDetection } from "@/lib/engine/patterns/pii-detection";
import { readVariantStats } from "@/lib/hooks/experiments/variant-stats";
import { route } from "@/lib/server/http/route";

export const patternRoutes = [
  route({
    method: "POST",
    path: "/api/v1/hooks/try-pii",
    summary: "Show what PII detection finds in a text. Nothing is stored",
    access: "read",
    body: piiTrialRequestSchema,
    response: piiTrialSchema,
    handle({ body: { text, options } }) {
      const issues = checkHook(
        hookSchema.parse({ name: "trial", event: "post_tool_use", pattern: "pii_detection", options }),
      );
      if (issues.length > 0) throw invalid(issues);
      try {
        return tryPiiDetection(text, options, Date.now());
      } catch (error) {
        throw new GatehouseError("invalid_request", `A call with this text would be denied: ${messageOf(error)}`);
      }
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/hooks/{name}/variants",
    summary: "Users, calls, error rate and latency for each variant of an experiment",
    access: "read",
    query: statsQuerySchema,
    response: pageSchema(variantStatsSchema),
    handle: async ({ runtime, params, query }) => ({
      items: await readVariantStats(runtime, params.name, query.range),
      next_cursor: null,
    }),
  }),
];

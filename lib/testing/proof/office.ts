import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

const takes = (...fields: string[]) => ({
  type: "object",
  properties: Object.fromEntries(fields.map((field) => [field, {}])),
});
const reads = { readOnlyHint: true };

export const OFFICE_TOOLS = {
  lookup: {
    annotations: reads,
    inputSchema: takes("id", "page_size"),
    handler: () => ({ rows: [{ name: "Dana", ssn: "512-44-0193", email: "dana@example.org" }] }),
  },
  read: { annotations: reads, inputSchema: takes("path"), handler: ({ path }) => `Contents of ${path}` },
  pay: { inputSchema: takes("amount", "to"), handler: () => "Paid" },
  purge: {
    annotations: { destructiveHint: true },
    inputSchema: { type: "object", properties: { id: { type: "string" } } },
    handler: () => "Purged",
  },
};

/** A Gatehouse in front of one server, `hr`, with keys for two users. */
export async function startOffice() {
  const [gatehouse, upstream] = await Promise.all([startGatehouse(), startUpstream({ tools: OFFICE_TOOLS })]);
  const servers = [{ name: "hr", url: upstream.url }];
  await gatehouse.apply({ servers });
  const keys = { ann: await gatehouse.agentKey("ann@example.org"), bob: await gatehouse.agentKey("bob@example.org") };
  return {
    ...gatehouse,
    upstream,
    servers,
    keys,
    /** The text that the user's agent gets. */
    call: async (user: "ann" | "bob", tool: string, input: unknown = {}, replica = gatehouse): Promise<string> =>
      (await replica.callTool(keys[user], `hr_${tool}`, input)).result?.content[0].text,
    /** Back to no hooks, tests, records or approvals. */
    async reset() {
      const empty = { hooks: [], tests: [], functions: [], extensions: [] };
      await gatehouse.apply({ servers, ...empty, settings: { audit_payloads: true, audit_retention_days: null } });
      await gatehouse.runtime.audit.flushCounts();
      await gatehouse.sql("DELETE FROM tool_calls; DELETE FROM call_stats; DELETE FROM approvals");
      upstream.calls.length = 0;
    },
    async stop() {
      await gatehouse.stop();
      await upstream.close();
    },
  };
}

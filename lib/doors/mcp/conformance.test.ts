import { describe, expect, it, onTestFinished } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { runConformance, type Check } from "@/lib/testing/mcp/conformance/run";
import { startConformanceServer } from "@/lib/testing/mcp/conformance/server";

const REVISIONS = { legacy: "2025-11-25", modern: "2026-07-28" } as const;
const nameOf = ({ scenario, id }: Check) => `${scenario}: ${id}`;
const successes = (checks: Check[]) => checks.filter(({ status }) => status === "SUCCESS").map(nameOf);

describe("the MCP conformance suite", () => {
  // The suite gives some answers half a second, which a loaded machine can miss.
  it.for(["legacy", "modern"] as const)(
    "passes through Gatehouse as it does directly: %s",
    { retry: 2, timeout: 120_000 },
    async (generation) => {
      const upstream = await startConformanceServer(generation === "legacy" ? "both" : generation);
      const gatehouse = await startGatehouse();
      onTestFinished(() => gatehouse.stop().then(upstream.close));
      const protocol = generation === "legacy" ? REVISIONS.legacy : "auto";
      await gatehouse.apply({ servers: [{ name: "fixture", url: upstream.url, prefix: "", protocol }] });

      const direct = await runConformance(upstream.url, REVISIONS[generation]);
      const through = await runConformance(gatehouse.mcpUrl, REVISIONS[generation], await gatehouse.agentKey());

      // Tasks are an extension, which neither side has.
      const failures = (checks: Check[]) =>
        checks.filter(({ status, scenario }) => status === "FAILURE" && !scenario.startsWith("tasks-"));
      expect(failures(direct)).toEqual([]);
      expect(successes(direct).length).toBeGreaterThan(generation === "legacy" ? 83 : 155);
      expect(failures(through)).toEqual([]);
      // A scenario may make several checks under one id.
      const count = (checks: Check[], name: string) => successes(checks).filter((each) => each === name).length;
      expect(successes(direct).filter((name) => count(through, name) < count(direct, name))).toEqual([]);
    },
  );
});

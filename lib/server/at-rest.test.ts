import { expect, test } from "vitest";
import { plantEverywhere } from "@/lib/testing/at-rest/plant";
import { marker, startScene } from "@/lib/testing/at-rest/scene";
import { dumpTables, markersIn, readApi } from "@/lib/testing/at-rest/search";

test.each([true, false])(
  "no marker from any door is in a table, an answer or a log, with audit_payloads: %s",
  { timeout: 120_000 },
  async (keepsPayloads) => {
    const scene = await startScene(keepsPayloads);
    const { gatehouse, other, target, upstreams } = scene;
    const madeFromRecords = await plantEverywhere(scene);
    const answers = await readApi(scene);
    expect(await gatehouse.api("POST", "/audit/verify")).toMatchObject({ ok: true });
    await Promise.all([gatehouse.stop(), other.stop()]);

    const tables = await dumpTables(scene);
    const logs = JSON.stringify([gatehouse.output, other.output]);
    expect(markersIn({ ...tables, ...answers, madeFromRecords, logs })).toEqual([]);

    // The search looked at real data, and the markers did travel.
    expect(logs).toContain("answered");
    expect(tables["table tool_calls"].includes("[GONE]")).toBe(keepsPayloads);
    expect(answers["GET /api/v1/tests"].includes("From the audit record")).toBe(keepsPayloads);
    expect(markersIn({ sent: JSON.stringify(target.sentTo("/sent")) })).toContain(`sent: ${marker("pre", "webhook")}`);
    const reached = markersIn({ server: JSON.stringify(upstreams.map(({ requests }) => requests)) });
    expect(reached).toContain(`server: ${marker("post", "rest")}`);
    expect(reached.filter((found) => !/_(post|none)_/.test(found))).toEqual([]);
  },
);

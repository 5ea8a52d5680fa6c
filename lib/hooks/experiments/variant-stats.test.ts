import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

let gatehouse, stable, canary;
beforeAll(async () => {
  stable = await startUpstream({ tools: { search: () => "old" } });
  const flaky = ({ fail }) => ({ content: [{ type: "text", text: "new" }], isError: fail === true });
  canary = await startUpstream({ tools: { search: flaky } });
  gatehouse = await startGatehouse();
});
afterAll(() => Promise.all([gatehouse.stop(), stable.close(), canary.close()]));

test("an experiment routes each user to one server, and the results are counted by variant", async () => {
  const variants = [
    { name: "stable", weight: 1 },
    { name: "canary", weight: 1, server: "next" },
    { name: "paused", weight: 0, server: "next" },
  ];
  await gatehouse.apply({
    servers: [
      { name: "web", url: stable.url },
      { name: "next", url: canary.url, access: "granted" },
    ],
    hooks: [{ name: "Search / v2", pattern: "experiment", options: { variants } }],
  });
  let moved = 0;
  for (let index = 0; index < 8; index++) {
    const key = await gatehouse.agentKey(`user-${index}`);
    const [first, second] = [
      await gatehouse.callTool(key, "web_search"),
      await gatehouse.callTool(key, "web_search", { fail: true }),
    ];
    expect(second.result.content).toEqual(first.result.content);
    const [record] = await gatehouse.calls({ user: `user-${index}` });
    const isMoved = first.result.content[0].text === "new";
    expect(record).toMatchObject({
      server: isMoved ? "next" : "web",
      hooks: [{ variant: isMoved ? "canary" : "stable" }],
    });
    moved += Number(isMoved);
  }

  const { items } = await gatehouse.api("GET", `/hooks/${encodeURIComponent("Search / v2")}/variants`);
  expect(items).toMatchObject([
    { variant: "stable", users: 8 - moved, calls: 2 * (8 - moved), error_rate: 0, mean_ms: expect.any(Number) },
    { variant: "canary", users: moved, calls: 2 * moved, errors: moved, error_rate: 0.5 },
    { variant: "paused", calls: 0, error_rate: null },
  ]);
});

test("a variant must name a registered server, and only an experiment has results", async () => {
  const hook = {
    name: "Lost",
    pattern: "experiment",
    options: { variants: [{ name: "a", weight: 1, server: "nowhere" }] },
  };
  expect((await gatehouse.request("POST", "/hooks", hook)).body.error.issues[0].path).toBe("options.variants.0.server");
  expect((await gatehouse.request("GET", "/hooks/Lost/variants")).status).toBe(404);
});

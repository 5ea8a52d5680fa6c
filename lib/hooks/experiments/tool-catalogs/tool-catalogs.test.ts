import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { listen } from "@/lib/testing/mcp/listen";

const TOOLS = Array.from({ length: 130 }, (_, index) => ({
  name: `Tool${index}`,
  fully_qualified_name: `Kit.Tool${index}@1.0.0`,
  description: "Finds\u0000 things",
  toolkit: { name: "Kit" },
  input: { parameters: [{ name: "query" }] },
}));
const paged = (offset) => ({ items: TOOLS.slice(offset, offset + 50), total_count: TOOLS.length, offset });

let gatehouse, api, answer, requests;
beforeAll(async () => {
  gatehouse = await startGatehouse();
  api = await listen((request, response) => {
    const url = new URL(request.url, api.origin);
    requests.push(`${url.pathname} ${url.searchParams.get("offset")} ${request.headers.authorization}`);
    const body = answer(Number(url.searchParams.get("offset")));
    if (typeof body === "number") response.writeHead(body).end();
    else response.end(typeof body === "string" ? body : JSON.stringify(body));
  });
});
beforeEach(async () => {
  await gatehouse.apply({ tool_catalogs: [] });
  [answer, requests] = [paged, []];
});
afterAll(() => Promise.all([gatehouse.stop(), api.stop()]));

const add = (more = {}) =>
  gatehouse.api("POST", "/tool-catalogs", { name: "c", url: api.origin, enabled: false, ...more });
const fetchNow = () => gatehouse.api("POST", "/tool-catalogs/c/fetch");
const toolCount = async () => (await gatehouse.api("GET", "/tool-catalogs/c")).tool_count;

test("every page is fetched on the timer, by one replica, and again when due", async () => {
  const replica = await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
  expect(await add({ url: `${api.origin}/base/`, api_key: "k3y", enabled: true })).not.toHaveProperty("api_key");
  await expect.poll(toolCount).toBe(130);
  const { items, next_cursor } = await replica.api("GET", "/tool-catalog-entries?catalog=c&limit=1");
  await replica.stop();
  expect(requests).toEqual([0, 50, 100].map((offset) => `/base/v1/tools ${offset} Bearer k3y`));
  expect(items).toEqual([
    {
      catalog: "c",
      toolkit: "Kit",
      name: "Tool99",
      version: "1.0.0",
      description: "Finds\u0000 things",
      parameters: ["query"],
    },
  ]);
  expect(next_cursor).not.toBeNull();

  answer = () => ({ items: TOOLS.slice(0, 2), total_count: 2 });
  await gatehouse.sql("UPDATE tool_catalog_listings SET due_at = now()");
  await expect.poll(toolCount).toBe(2);
});

test.each([
  ["a bare list", () => TOOLS],
  ["pages without a total", (offset) => ({ items: paged(offset).items })],
  [
    "only qualified names",
    (offset) => ({ ...paged(offset), items: paged(offset).items.map(({ name, ...tool }) => tool) }),
  ],
])("%s is read whole", async (_name, reply) => {
  answer = reply;
  await add({ url: `${api.origin}/v1/tools` });
  expect(await fetchNow()).toMatchObject({ tool_count: 130, error: null });
  expect(requests[0]).toBe("/v1/tools 0 undefined");
});

test.each([
  [() => 401, "Check the API key"],
  [(offset) => (offset === 0 ? paged(0) : 500), "answered 500"],
  [() => "<html>", "did not answer with JSON"],
  [() => ({ items: [{ name: "a" }] }), "items.0.toolkit"],
  [() => paged(0), "same page"],
  [() => ({ ...paged(0), total_count: 1e6 }), "limit of 50000"],
])("failure %# is named, and the last good listing stays", async (reply, message) => {
  await add();
  await fetchNow();
  answer = reply;
  expect(await fetchNow()).toMatchObject({ tool_count: 130, error: expect.stringContaining(message) });
});

test("another host gets neither the old key nor the old tools", async () => {
  await add({ api_key: "k3y" });
  await fetchNow();
  const moved = await gatehouse.api("PUT", "/tool-catalogs/c", {
    url: api.origin.replace("127.0.0.1", "localhost"),
    enabled: false,
  });
  expect(moved.tool_count).toBe(0);
  expect(gatehouse.runtime.config.current.tool_catalogs.get("c").api_key).toBeUndefined();
});

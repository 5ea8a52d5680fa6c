import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, it, onTestFinished } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { listen } from "@/lib/testing/mcp/listen";
import { startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const handler = () => "ran";
const named = (...names) => Object.fromEntries(names.map((name) => [name, () => name]));
const toolNamed = (name) => scene.gatehouse.runtime.upstreams.catalog().offered.get(name);
const PROVIDER = { id: "github", provider_id: "github", client_id: "id", client_secret: "secret" };

it("follows pages", async () => {
  const upstream = await scene.upstream({ tools: named("a", "b", "c", "d", "e"), pageSize: 2 });
  await scene.serve([{ name: "up", url: upstream.url, prefix: "" }]);
  expect(scene.offered()).toEqual(["a", "b", "c", "d", "e"]);
});

it("fits names to 64 safe characters, and looks them up without splitting", async () => {
  const names = ["a.b/c", "x".repeat(80) + "1", "x".repeat(80) + "2", "__proto__"];
  const upstream = await scene.upstream({ tools: named(...names) });
  await scene.serve([{ name: "my_up", url: upstream.url }]);
  const offered = scene.offered();
  expect(offered).toEqual([
    "my_up_a_b_c",
    ...Array(2).fill(expect.stringMatching(/^my_up_x{49}_[\w-]{8}$/)),
    "my_up___proto__",
  ]);
  expect(await Promise.all(offered.map((name) => scene.call(name)))).toEqual(names);
});

it("withholds and shows colliding names until an admin settles it", async () => {
  const [one, two] = [
    await scene.upstream({ tools: named("b_c", "own") }),
    await scene.upstream({ tools: named("c") }),
  ];
  const servers = [
    { name: "a", url: one.url },
    { name: "a_b", url: two.url },
  ];
  const { warnings } = await scene.serve(servers);
  expect(scene.offered()).toEqual(["a_own"]);
  expect(warnings).toEqual([
    'Server "a": The name "a_b_c" collides with "c" of a_b, so the tool is withheld',
    'Server "a_b": The name "a_b_c" collides with "b_c" of a, so the tool is withheld',
  ]);

  await scene.gatehouse.apply({
    servers: [{ ...servers[0], tools: { b_c: { enabled: false }, gone: {} } }, servers[1]],
  });
  expect(await scene.call("a_b_c")).toBe("c");
  expect(scene.health("a").warnings).toEqual(['There are settings for "gone", but the server has no such tool']);
});

it("keeps a definition that a client would refuse from hiding the rest", async () => {
  const object = { type: "object" };
  const upstream = await startRawUpstream({ good: handler }, [
    null,
    { name: 7 },
    { name: "array", inputSchema: { type: "array" } },
    { name: "hint", inputSchema: object, annotations: { readOnlyHint: "yes" } },
    { name: "twin", description: "one" },
    { name: "twin", description: "other" },
    { name: "bare", description: null },
    { name: "nul\0", inputSchema: { ...object, properties: { any: true } } },
    { name: "dangling", inputSchema: object, outputSchema: { ...object, properties: { a: { $ref: "#/nowhere" } } } },
    { name: "python", inputSchema: object, outputSchema: { ...object, properties: { a: { pattern: "(?P<a>x)" } } } },
    { name: "list", inputSchema: object, outputSchema: { type: "array" } },
  ]);
  onTestFinished(upstream.close);
  await scene.serve([{ name: "up", url: upstream.url, prefix: "" }]);

  const oldClient = new Client({ name: "old", version: "1" });
  const requestInit = { headers: { authorization: `Bearer ${scene.key}` } };
  await oldClient.connect(new StreamableHTTPClientTransport(new URL(scene.gatehouse.mcpUrl), { requestInit }));
  onTestFinished(() => oldClient.close());
  for (const client of [oldClient, await scene.client(), await scene.client({ generation: "modern" })]) {
    expect((await client.listTools()).tools.map(({ name }) => name)).toEqual([
      "good",
      "bare",
      "nul_",
      "dangling",
      "python",
      "list",
    ]);
  }
  expect(scene.health("up").warnings).toHaveLength(5);
});

it("classifies by annotations, and describes tools for extensions", async () => {
  const tools = {
    read: { handler, annotations: { readOnlyHint: true, openWorldHint: false } },
    drop: { handler, annotations: { destructiveHint: true } },
    plain: handler,
    set: handler,
  };
  const set = { classification: "DANGEROUS", service_domains: ["crm"], operations: [], extras: { IdP: "x" } };
  await scene.serve([{ name: "up", url: (await scene.upstream({ tools })).url, prefix: "", tools: { set } }]);
  expect(Object.keys(tools).map((name) => [toolNamed(name).classification, toolNamed(name).metadata])).toEqual([
    ["READ", { behavior: { read_only: true, open_world: false } }],
    ["DESTRUCTIVE", { behavior: { destructive: true } }],
    ["WRITE", undefined],
    ["DANGEROUS", { classification: { service_domains: ["crm"] }, extras: { IdP: "x" } }],
  ]);
});

it("lets a tool add scopes, but not choose a provider", async () => {
  const asking = (provider) => ({ handler, _meta: { "gatehouse/auth": { provider, scopes: ["gist"] } } });
  const upstream = await scene.upstream({ tools: { same: asking("github"), other: asking("google") } });
  const auth = { provider: "github", scopes: ["repo"] };
  await scene.serve(
    [
      { name: "up", url: upstream.url, auth },
      { name: "open", url: upstream.url },
    ],
    { oauth_providers: [PROVIDER] },
  );
  expect(["up_same", "up_other", "open_same"].map((name) => toolNamed(name).auth)).toEqual([
    { ...auth, scopes: ["repo", "gist"] },
    auth,
    undefined,
  ]);
  expect(scene.health("up").warnings).toEqual([expect.stringContaining('"google"')]);
});

it("keeps the tools that a server shows only to its users", async () => {
  const upstream = await scene.upstream({
    tools: named("first"),
    authorize: ({ authorization }) => authorization === "Bearer user-token-1",
  });
  await scene.serve([{ name: "up", url: upstream.url, auth: { provider: "github" } }], { oauth_providers: [PROVIDER] });
  expect(scene.health("up")).toMatchObject({
    status: "healthy",
    warnings: [expect.stringContaining("signed-in user")],
  });

  const { upstreams } = scene.gatehouse.runtime;
  await upstreams.rediscover("up", { authorization: "Bearer user-token-1" });
  upstream.offer.tools = { second: { handler, description: "For user-token-1" } };
  await upstreams.rediscover("up", { authorization: "Bearer user-token-1" });
  await upstreams.rediscover("up");
  expect(scene.offered()).toEqual(["up_first", "up_second"]);
  expect(toolNamed("up_second").definition.description).toBe("For [REDACTED]");
});

it("serves stored tools after a restart, but not after a move", async () => {
  const upstream = await scene.upstream({ tools: named("kept") });
  await scene.serve([{ name: "up", url: upstream.url }]);
  await upstream.stop();
  const restarted = await startGatehouse({ DATABASE_URL: scene.gatehouse.databaseUrl });
  onTestFinished(restarted.stop);
  expect(scene.offered(restarted)).toEqual(["up_kept"]);

  await scene.gatehouse.apply({ servers: [{ name: "up", url: upstream.url, headers: { "X-Key": "new" } }] });
  expect(scene.offered()).toEqual(["up_kept"]);
  await scene.gatehouse.apply({ servers: [{ name: "up", url: `${upstream.url}/moved` }] });
  expect(scene.offered()).toEqual([]);
  await scene.gatehouse.apply({ servers: [{ name: "up", url: upstream.url }] });
  expect(scene.offered()).toEqual([]);
  await expect.poll(() => scene.offered(restarted)).toEqual([]);
});

it("serves the others while a server hangs, and marks that one", async () => {
  const hanging = await listen(() => {});
  onTestFinished(hanging.stop);
  const upstream = await scene.upstream({ tools: named("tool") });
  const applying = scene.serve([
    { name: "hanging", url: hanging.origin },
    { name: "up", url: upstream.url },
  ]);
  await expect.poll(() => scene.offered()).toEqual(["up_tool"]);
  expect(await scene.call("up_tool")).toBe("tool");
  expect((await applying).warnings).toEqual(['Server "hanging": The server has not answered yet']);
  await scene.serve([]);
  await expect.poll(() => hanging.unfinished.size).toBe(0);
});

it("names what it cannot check of an input schema before any call, and checks the rest", async () => {
  const inputSchema = { type: "object", properties: { id: { $ref: "#/nowhere" }, n: { type: "number" } } };
  const upstream = await scene.upstream({ tools: { broken: { handler, inputSchema } } });
  const { warnings } = await scene.serve([{ name: "up", url: upstream.url }]);
  const [place, reason] = ["#/properties/id/$ref", '"#/nowhere" leads nowhere'];
  expect(warnings).toEqual([`Server "up": The input schema of "broken" is not checked at ${place} (${reason})`]);
  expect((await scene.gatehouse.api("GET", "/catalog")).items).toMatchObject([{ unchecked: [{ place, reason }] }]);
  expect(await scene.call("up_broken", { id: 1, n: 1 })).toBe("ran");
  expect(await scene.call("up_broken", { id: 1, n: "x" })).toBe("[-32602] Invalid input: n must be number");
});

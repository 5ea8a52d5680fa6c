import { expect, it, vi } from "vitest";
import { textOf } from "@/lib/testing/mcp/client";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const PAGE = "ui://board/view.html";
const mimeType = "text/html;profile=mcp-app";
const extensions = { "io.modelcontextprotocol/ui": { mimeTypes: [mimeType] } };
const POLICY = { ui: { csp: { connectDomains: ["https://api.example.org"] } } };
const GENERATIONS = ["legacy", "modern"] as const;

/** Its page is not listed, which the extension allows. */
async function board(name: string, generation?: "legacy" | "modern", settings = {}) {
  const tool = (ui: object) => ({ _meta: { ui }, handler: () => ({ from: name, ssn: "123-45-6789" }) });
  const page = (uri: string) => ({ contents: [{ uri, mimeType, text: `<p>${name}</p>`, _meta: POLICY }] });
  const upstream = await scene.upstream({
    generation,
    tools: {
      show: tool({ resourceUri: PAGE, visibility: ["model"] }),
      save: tool({ visibility: ["app"] }),
    },
    resources: new Proxy({}, { get: (_listed, uri) => (uri === PAGE ? page : undefined) }),
  });
  return { upstream, server: { name, url: upstream.url, ...settings } };
}

const host = (generation?: "legacy" | "modern", key?: string) =>
  scene.client({ generation, capabilities: { extensions } }, key);
const listed = async (client) =>
  Object.fromEntries((await client.listTools()).tools.map(({ name, _meta }) => [name, _meta.ui]));
const call = async (client, name: string) => JSON.parse(textOf(await client.callTool({ name })));

it.for(GENERATIONS.flatMap((client) => GENERATIONS.map((server) => ({ client, server }))))(
  "carries a $server server's app to a $client client, under the hooks",
  async (pairing) => {
    const { upstream, server } = await board("north", pairing.server);
    const other = await scene.upstream({ resources: { "ui://other/view.html": () => "Not this" } });
    const hooks = [
      { name: "ssn", event: "post_tool_use", pattern: "pii_field_redaction", filter: 'ctx.tool_name == "north_save"' },
    ];
    await scene.serve([server, { name: "other", url: other.url }], { hooks });
    const greetings = upstream.requests.filter(({ body }) => /"(initialize|tools\/list)"/.test(body));
    expect(greetings[0].body).toContain(JSON.stringify(extensions));

    const client = await host(pairing.client);
    expect(client.getServerCapabilities().extensions).toEqual(extensions);
    expect(await listed(client)).toEqual({
      north_show: { resourceUri: PAGE, visibility: ["model"] },
      north_save: { visibility: ["app"] },
      save: { visibility: ["app"] },
    });
    const { contents } = await client.readResource({ uri: PAGE });
    expect(contents).toEqual([{ uri: PAGE, mimeType, text: "<p>north</p>", _meta: POLICY }]);
    expect(await call(client, "save")).toEqual({ from: "north", ssn: "[REDACTED]" });
    expect((await scene.gatehouse.calls())[0]).toMatchObject({ tool: "north_save", outcome: "MUTATED" });
    await expect(call(client, "show")).rejects.toThrow("Unknown tool");
    expect(Object.keys(await listed(await scene.client({ generation: pairing.client })))).toEqual(["north_show"]);
  },
);

it.for(GENERATIONS)(
  "keeps two servers' apps with the same page and tools apart for a %s client",
  async (generation) => {
    await scene.serve([(await board("north")).server, (await board("south")).server]);
    const client = await host(generation, await scene.gatehouse.agentKey());
    const tools = await listed(client);
    const page = async (uri: string) => (await client.readResource({ uri })).contents[0];
    for (const name of ["north", "south"]) {
      const uri = tools[`${name}_show`].resourceUri;
      expect(uri).toMatch(/^ui:\/\//);
      expect(await page(uri)).toMatchObject({ uri, text: `<p>${name}</p>` });
    }
    await expect(call(client, "save")).rejects.toThrow("Call north_save or south_save");

    await call(client, "south_show");
    expect(await call(client, "save")).toMatchObject({ from: "south" });
    expect(await page(PAGE)).toMatchObject({ text: "<p>south</p>" });
    await call(client, "north_show");
    await expect(call(client, "save")).rejects.toThrow("Several servers");
  },
);

it("sends an app's call to no other server when its own tool is withheld", async () => {
  const north = await board("north", "legacy", { tools: { save: { enabled: false } } });
  const south = await board("south");
  await scene.serve([north.server, south.server]);
  const client = await host();
  await call(client, "north_show");
  await expect(call(client, "save")).rejects.toThrow("Unknown tool");
  expect((await scene.gatehouse.calls())[0]).toMatchObject({ tool: "north_save", outcome: "DENIED" });
  expect(south.upstream.calls).toEqual([]);
});

it("keeps an app from a user who may not use its server", async () => {
  const other = await scene.upstream({ resources: { "doc://one": () => "One" } });
  await scene.serve([
    (await board("north", "legacy", { access: "granted" })).server,
    { name: "other", url: other.url },
  ]);
  const client = await host();
  expect(await listed(client)).toEqual({});
  await expect(call(client, "save")).rejects.toThrow("Unknown tool");
  await expect(client.readResource({ uri: PAGE })).rejects.toThrow("not found");
  expect((await scene.gatehouse.calls())[0]).toMatchObject({ tool: "north_resources/read", outcome: "DENIED" });
});

it("pins who may call a tool, and its page", async () => {
  const { upstream, server } = await board("north", "legacy", { on_change: "quarantine" });
  await scene.serve([server]);
  upstream.offer.tools.save._meta.ui.visibility = ["model"];
  await upstream.announce();
  await vi.waitFor(() => expect(scene.offered()).toEqual(["north_show"]));
});

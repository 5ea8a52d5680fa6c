import { expect, it, onTestFinished, vi } from "vitest";
import { connectClient } from "@/lib/testing/mcp/client";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene({ replicas: 2 });
const linkTo = (uri: string) => ({ type: "resource_link", name: "report", uri });

/** Two servers that link to any URI, and answer for some that they do not list. */
async function serve(listed: Record<string, string[]> = {}, settings = {}, sections = {}) {
  const upstreams = {};
  for (const name of ["north", "south"]) {
    const read = (uri: string) => `${name} has ${uri}`;
    const resources = Object.fromEntries((listed[name] ?? []).map((uri) => [uri, read]));
    upstreams[name] = await scene.upstream({
      tools: { link: ({ uri }) => ({ content: [linkTo(uri)] }) },
      prompts: { link: ({ uri }) => ({ messages: [{ role: "user", content: linkTo(uri) }] }) },
      resources: new Proxy(resources, { get: () => read }),
    });
  }
  const servers = Object.entries(upstreams).map(([name, { url }]) => ({ name, url, ...settings[name] }));
  await scene.serve(servers, sections);
  await vi.waitFor(() =>
    expect(scene.other.runtime.config.current.version).toBe(scene.gatehouse.runtime.config.current.version),
  );
  await scene.other.runtime.upstreams.settled();

  const client = await scene.client();
  const elsewhere = async (key = scene.key) => {
    const reader = await connectClient(scene.other.mcpUrl, key, { generation: "modern" });
    onTestFinished(() => reader.close());
    return reader;
  };
  const reader = await elsewhere();
  return {
    upstreams,
    client,
    elsewhere,
    link: async (server: string, uri: string) =>
      (await client.callTool({ name: `${server}_link`, arguments: { uri } })).content[0].uri,
    read: async (uri: string) => (await reader.readResource({ uri })).contents[0],
  };
}

it("reads an unlisted link from the server that gave it, on any replica", async () => {
  const { link, read, client, elsewhere } = await serve({ south: ["report://index"] });
  expect(await link("north", "report://1")).toBe("report://1");
  const second = await link("south", "report://1");
  expect(await link("north", "report://1")).toBe("report://1");
  expect(await read("report://1")).toMatchObject({ text: "north has report://1" });
  expect(await read(second)).toMatchObject({ uri: second, text: "south has report://1" });

  const { messages } = await client.getPrompt({ name: "north_link", arguments: { uri: "memo://2" } });
  expect(await read(messages[0].content.uri)).toMatchObject({ uri: "memo://2", text: "north has memo://2" });
  const stranger = await elsewhere(await scene.gatehouse.agentKey("other@example.org"));
  await expect(stranger.readResource({ uri: "memo://2" })).rejects.toThrow("not found");
});

it("lets no link take over what another server lists, and shows hooks the server's own URI", async () => {
  const hooks = [
    { name: "files", event: "pre_tool_use", pattern: "sensitive_file_guard", filter: 'ctx.tool_name.endsWith("read")' },
  ];
  const { link, read, client, upstreams } = await serve({ south: ["file:///{+path}"] }, {}, { hooks });
  const uri = await link("north", "file:///plan.txt");
  expect(await read(uri)).toMatchObject({ text: "north has file:///plan.txt" });
  expect(await read("file:///plan.txt")).toMatchObject({ text: "south has file:///plan.txt" });
  expect(await link("south", "file:///plan.txt")).toBe("file:///plan.txt");
  expect(await read(await link("south", uri))).toMatchObject({ text: `south has ${uri}` });

  await expect(read(await link("north", "file:///app/.env"))).rejects.toThrow("[-32000]");
  expect((await scene.gatehouse.calls())[0]).toMatchObject({ server: "north", input: { uri: "file:///app/.env" } });

  const updates = [];
  client.setNotificationHandler("notifications/resources/updated", ({ params }) => void updates.push(params.uri));
  await client.subscribeResource({ uri });
  await vi.waitFor(() => expect(upstreams.north.watched()).toEqual(["file:///plan.txt"]));
  await vi.waitFor(async () => {
    await upstreams.north.announceUpdate("file:///plan.txt");
    expect(updates[0]).toBe(uri);
  });
});

it("gives a link to nobody who may not use its server, and asks no other server in its place", async () => {
  const grants = [{ name: "one", user: "agent@example.org", server: "north", tool: "link" }];
  const { link, read, upstreams } = await serve({}, { north: { access: "granted" } }, { grants });
  for (const uri of [await link("north", "report://3"), "gatehouse://resource/north/report://3"]) {
    await expect(read(uri)).rejects.toThrow("not found");
    expect((await scene.gatehouse.calls())[0]).toMatchObject({ tool: "north_resources/read", outcome: "DENIED" });
  }
  expect(JSON.stringify(upstreams.south.requests)).not.toContain("report://3");
});

import { expect, it } from "vitest";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const CARD = "4111 1111 1111 1111";
const PERSON = { name: "Ada", ssn: "123-45-6789" };
const filter = 'ctx.tool_name.startsWith("hr_")';
const HOOKS = [
  { name: "fields", event: "post_tool_use", pattern: "pii_field_redaction", filter },
  { name: "cards", event: "post_tool_use", pattern: "credit_card_blocking", filter },
  { name: "files", event: "pre_tool_use", pattern: "sensitive_file_guard", filter },
];
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64");

const PAIRINGS = ["legacy", "modern"].flatMap((client) => ["legacy", "modern"].map((server) => ({ client, server })));
const hiding = (filter) => ({
  hooks: [{ name: "hide", event: "access", pattern: "rules", filter, options: { default_action: "deny", rules: [] } }],
});

async function serve(settings = {}, sections = { hooks: HOOKS }, { client, server, tools = { tool: () => "" } } = {}) {
  const upstream = await scene.upstream({
    generation: server,
    tools,
    resources: {
      "hr://ada": () => PERSON,
      "hr://both": (uri) => ({
        contents: [
          { uri, text: `Hers is ${PERSON.ssn}` },
          { uri: `${uri}/raw`, mimeType: "application/json", blob: base64(PERSON) },
        ],
      }),
      "hr://card": () => `Card ${CARD}`,
      "hr://broken": () => Promise.reject(new Error(`Bad row ${JSON.stringify(PERSON)}`)),
      "file:///{+path}": () => "contents",
    },
    prompts: {
      review: () => ({
        description: `About ${PERSON.ssn}`,
        messages: [{ role: "assistant", content: { type: "text", text: JSON.stringify(PERSON) } }],
      }),
      pay: () => ({ messages: [{ role: "user", content: { type: "text", text: `Pay with ${CARD}` } }] }),
    },
    completions: [CARD],
  });
  await scene.serve([{ name: "hr", url: upstream.url, ...settings }], sections);
  return { upstream, client: await scene.client({ generation: client }) };
}

it.for(PAIRINGS)(
  "redacts and audits a $server server's resources and prompts for a $client client",
  async (pairing) => {
    const { client } = await serve({}, { hooks: HOOKS }, pairing);
    const redacted = { name: "Ada", ssn: "[REDACTED]" };
    expect((await client.readResource({ uri: "hr://ada" })).contents).toEqual([
      { uri: "hr://ada", mimeType: "text/plain", text: JSON.stringify(redacted) },
    ]);
    expect((await client.readResource({ uri: "hr://both" })).contents).toMatchObject([
      { text: "Hers is [REDACTED]" },
      { blob: base64(redacted) },
    ]);
    const { _meta, ...prompt } = await client.getPrompt({ name: "hr_review" });
    expect(prompt).toEqual({
      description: "About [REDACTED]",
      messages: [{ role: "assistant", content: { type: "text", text: JSON.stringify(redacted) } }],
    });
    await expect(client.readResource({ uri: "hr://broken" })).rejects.toThrow('"ssn":"[REDACTED]"');

    const records = await scene.gatehouse.calls();
    expect(records.slice(1, 3)).toMatchObject([
      { tool: "hr_review", method: "prompts/get", outcome: "MUTATED" },
      { tool: "hr_resources/read", method: "resources/read", input: { uri: "hr://both" }, outcome: "MUTATED" },
    ]);
    expect(JSON.stringify(records)).not.toContain(PERSON.ssn);
  },
);

it("finds personal data in resources and prompts", async () => {
  const { client } = await serve({}, { hooks: [{ name: "pii", event: "post_tool_use", pattern: "pii_detection" }] });
  const answers = [await client.readResource({ uri: "hr://both" }), await client.getPrompt({ name: "hr_review" })];
  expect(answers[0].contents[0].text).toMatch(/^Hers is \[.+\]$/);
  expect(answers[1].description).toMatch(/^About \[.+\]$/);
  expect(JSON.stringify(answers)).not.toContain(PERSON.ssn);
});

it.for(PAIRINGS)("blocks what hooks deny between a $client client and a $server server", async (pairing) => {
  const { client, upstream } = await serve({}, { hooks: HOOKS }, pairing);
  await expect(client.getPrompt({ name: "hr_pay" })).rejects.toThrow("[-32000]");
  await expect(client.getPrompt({ name: "hr_review", arguments: { path: "file:///app/.env" } })).rejects.toThrow(
    "[-32000]",
  );
  expect((await scene.gatehouse.calls()).slice(0, 2)).toMatchObject([
    { tool: "hr_review", method: "prompts/get", outcome: "DENIED" },
    { tool: "hr_pay", method: "prompts/get", outcome: "DENIED", output: null },
  ]);
  await expect(client.readResource({ uri: "hr://card" })).rejects.toThrow("[-32000]");
  const completing = client.complete({
    ref: { type: "ref/prompt", name: "hr_review" },
    argument: { name: "card", value: "" },
  });
  await expect(completing).rejects.toThrow("[-32000]");
  for (const uri of ["file:///app/.env", "file:///app/%2Eenv"])
    await expect(client.readResource({ uri })).rejects.toThrow("[-32000]");
  expect(JSON.stringify(upstream.requests)).not.toContain("file:///app");
});

it("shows a function the plain value of a resource, and takes its replacement", async () => {
  const source = "export default async ({ output }) => ({ output: { name: output.name } })";
  const hooks = [{ name: "trim", event: "post_tool_use", function: "trim" }];
  const { client } = await serve({}, { functions: [{ name: "trim", source }], hooks });
  expect((await client.readResource({ uri: "hr://ada" })).contents).toEqual([
    { uri: "hr://ada", mimeType: "text/plain", text: '{"name":"Ada"}' },
  ]);
});

it.for([
  ["no grant", { access: "granted" }, {}],
  [
    "a grant for one tool",
    { access: "granted" },
    { grants: [{ name: "one", user: "agent@example.org", server: "hr", tool: "tool" }] },
  ],
  ["an access hook that hides its tools", {}, hiding()],
  [
    "a hook that hides its one disabled tool",
    { tools: { tool: { enabled: false } } },
    hiding('ctx.tool_name == "hr_tool"'),
  ],
  ["a hook on its name, where it has no tools", {}, hiding('ctx.toolkit == "hr"'), { tools: {} }],
])("hides a server from a user with %s, as if it had nothing", async ([, settings, sections, offer]) => {
  const { client, upstream } = await serve(settings, sections, offer);
  const asked = upstream.requests.length;
  const errorOf = (request) =>
    request.then(
      () => expect.unreachable(),
      ({ code, message }) => ({ code, message }),
    );
  expect((await client.listResources()).resources).toEqual([]);
  expect((await client.listResourceTemplates()).resourceTemplates).toEqual([]);
  expect((await client.listPrompts()).prompts).toEqual([]);
  expect(await errorOf(client.getPrompt({ name: "hr_review" }))).toEqual(
    await errorOf(client.getPrompt({ name: "none" })),
  );
  expect(await errorOf(client.subscribeResource({ uri: "hr://ada" }))).toMatchObject({
    message: expect.stringContaining("not found"),
  });
  expect(await errorOf(client.readResource({ uri: "hr://ada" }))).toMatchObject({
    message: expect.stringContaining("not found"),
  });
  expect((await scene.gatehouse.calls())[0]).toMatchObject({ outcome: "DENIED", input: { uri: "hr://ada" } });
  for (const ref of [
    { type: "ref/prompt", name: "hr_review" },
    { type: "ref/resource", uri: "file:///{+path}" },
  ]) {
    const { message } = await errorOf(client.complete({ ref, argument: { name: ref.type, value: "" } }));
    expect(message).toMatch(/Unknown prompt|not found/);
    expect((await scene.gatehouse.calls())[0]).toMatchObject({
      outcome: "DENIED",
      input: { argument: { name: ref.type } },
    });
  }
  expect(upstream.requests).toHaveLength(asked);
});

it.for([
  ["its one tool disabled", { tools: { tool: { enabled: false } } }, {}],
  ["no tools", {}, { tools: {} }],
])("offers the resources of a server with %s when access hooks are about others", async ([, settings, offer]) => {
  const { client } = await serve(settings, hiding('ctx.toolkit == "other"'), offer);
  expect((await client.readResource({ uri: "file:///a" })).contents).toMatchObject([{ text: "contents" }]);
  expect((await client.listTools()).tools).toEqual([]);
});

it("sends a URI to the one server that claims it best, and to none when two do", async () => {
  const serverWith = async (name, uris) => {
    const resources = Object.fromEntries(uris.map((uri) => [uri, () => name]));
    return { name, url: (await scene.upstream({ resources })).url };
  };
  await scene.serve([
    await serverWith("wide", ["doc://{path}", "doc://same", "doc://team/listed"]),
    await serverWith("narrow", ["doc://team/{path}", "doc://same"]),
  ]);
  const client = await scene.client();
  const read = (uri) =>
    client.readResource({ uri }).then(
      ({ contents }) => contents[0].text,
      () => "refused",
    );
  const uris = ["doc://a", "doc://team/a", "doc://team/listed", "doc://same", "other://a"];
  expect(await Promise.all(uris.map(read))).toEqual(["wide", "narrow", "wide", "refused", "refused"]);
  expect((await client.listResources()).resources).toMatchObject([{ uri: "doc://team/listed" }]);
  expect(scene.health("wide").warnings).toEqual([expect.stringContaining('"doc://same" collides')]);
});

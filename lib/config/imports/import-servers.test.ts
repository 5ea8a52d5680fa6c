import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

let gatehouse, upstream;
beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([
    startGatehouse(),
    startUpstream({ tools: { ping: () => "pong", drop: () => "" } }),
  ]);
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));

const preview = async (text) => (await gatehouse.request("POST", "/imports/mcp-servers?dry_run=true", text)).body;
const FILES = '"files": { "command": "npx", "args": ["-y", "files"] }';

test.each([
  `{ "theme": "dark", "mcpServers": { ${FILES} } }`,
  `// mine\n{ "mcpServers": { /* local */ ${FILES}, }, }`,
  `{ "servers": { ${FILES} }, "inputs": [] }`,
  `{ "mcp": { "servers": { ${FILES} } } }`,
  `{ ${FILES} }`,
  `"mcpServers": { ${FILES} }, // copied`,
  `\`\`\`json\n{\n\u00a0\u00a0${FILES}\n}\n\`\`\`\n`,
  '{ "files": { "type": "stdio", "command": "npx -y files", "env": {}, "url": null, "autoApprove": [] } }',
  Buffer.from(`\ufeff{ ${FILES} }\r\n`, "utf16le"),
])("reads %s", async (text) => {
  expect(await preview(text)).toMatchObject({
    changes: [{ after: { name: "files", command: "npx", args: ["-y", "files"] } }],
    warnings: [],
  });
});

test("what cannot be carried over is named, and the rest goes in", async () => {
  const mcpServers = {
    "Café Docs!": { type: "sse", serverUrl: upstream.url, timeout: 60 },
    "Cafe Docs": { url: upstream.url },
    db: { command: "db", env: { PORT: 5432, TOKEN: "s3cret" }, cwd: "/srv" },
    off: { command: "x", disabled: true },
    asks: { url: upstream.url, headers: { Authorization: "Bearer ${input:token}" } },
    socket: { url: "ws://example.org" },
    odd: { command: "x", args: "y" },
  };
  const result = await preview({ mcpServers });
  expect(result.changes.map(({ after }) => after)).toMatchObject([
    { name: "Cafe-Docs", transport: "sse", url: upstream.url },
    { name: "db", env: { PORT: null, TOKEN: null }, cwd: "/srv" },
  ]);
  expect(result.warnings).toEqual([
    "Café Docs!: Added without timeout",
    'Cafe Docs: Left out: there is already a server named "Cafe-Docs"',
    "off: Left out: it is switched off",
    "asks: Left out: put the real value in place of ${input:token} and import again",
    "socket: Left out. url: Expected an http:// or https:// URL",
    expect.stringContaining("odd: Left out. args: "),
  ]);
});

test.each([
  ['{\n"mcpServers": {\n"a": { "url": "x" }\n"b": {} } }', "line 4: comma expected"],
  [`{ ${FILES},\n${FILES} }`, '"files" is repeated at line 2'],
  ['{ "mcpServers": {} }', "No servers found"],
  ["", "No servers found"],
  ["[".repeat(100_000), "nested deeper"],
])("refusal %# names its cause", async (text, message) =>
  expect((await preview(text)).error.message).toContain(message),
);

test("an imported server works, with its headers and without its disabled tools", async () => {
  const mcpServers = { live: { url: upstream.url, headers: { "X-Key": "k3y" }, disabledTools: ["drop"] } };
  await gatehouse.api("POST", "/imports/mcp-servers", { mcpServers });
  const key = await gatehouse.agentKey();
  expect((await gatehouse.callTool(key, "live_ping")).result.content[0].text).toBe("pong");
  expect(upstream.calls[0].headers["x-key"]).toBe("k3y");
  expect(await gatehouse.callTool(key, "live_drop")).toHaveProperty("error");
});

import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, it, onTestFinished } from "vitest";
import { startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();

async function listedAt(url, fields) {
  const tools = fields.map((field, at) => ({
    name: `t${at}`,
    outputSchema: { type: "object", properties: { field } },
  }));
  const upstream = await startRawUpstream({}, tools);
  onTestFinished(upstream.close);
  await scene.serve([{ name: "up", url: upstream.url }]);
  const client = new Client({ name: "test", version: "1" });
  onTestFinished(() => client.close());
  const requestInit = { headers: { authorization: `Bearer ${scene.key}` }, redirect: "error" };
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
  return (await client.listTools()).tools;
}

it("lists tools without the output schemas that would cost a client its whole list", async () => {
  const broken = [
    { type: "int" },
    { type: "array", items: { type: ["string", "file"] } },
    { allOf: [{ type: "string" }], nullable: true },
    { type: "number", minimum: 0, exclusiveMinimum: true },
    { type: "string", required: true },
    { type: "string", maxLength: "5" },
    { type: "string", format: null },
    { type: "object", properties: [] },
    { type: "object", properties: { a: null } },
    { type: "object", patternProperties: { "(?P<a>b)": { type: "string" } } },
    { enum: [] },
    { id: "field", type: "string" },
  ];
  const sound = [
    { type: "string", nullable: true, description: null, format: "date-time" },
    { type: "object", properties: { id: { type: "string" }, type: true }, default: { type: "int", id: 1 } },
    { type: "array", items: [{ const: null }], additionalItems: false },
    { type: "object", dependencies: { a: ["b"] }, additionalProperties: { $ref: "#" } },
  ];
  const tools = await listedAt(scene.gatehouse.mcpUrl, [...broken, ...sound]);
  expect(tools).toHaveLength(broken.length + sound.length);
  expect(tools.flatMap(({ outputSchema }) => outputSchema?.properties.field ?? [])).toEqual(sound);
});

it("serves a client that adds a slash to the URL", async () => {
  expect(await listedAt(`${scene.gatehouse.mcpUrl}/`, [{}])).toMatchObject([{ name: "up_t0" }]);
});

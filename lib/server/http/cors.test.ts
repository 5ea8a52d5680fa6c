import { request } from "undici";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readSettings } from "@/lib/platform/settings";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { startGatehouse, type TestGatehouse } from "@/lib/testing/gatehouse";

const APP = "https://app.example.org";
const EXTENSION = "chrome-extension://abcdefgh";
let gatehouse: TestGatehouse, key: string;

beforeAll(async () => {
  gatehouse = await startGatehouse({
    GATEHOUSE_ALLOWED_ORIGINS: ` HTTPS://App.example.org:443/ ,${EXTENSION}`,
    GATEHOUSE_ALLOWED_HOSTS: "Host.Docker.Internal, gateway:3000",
  });
  key = await gatehouse.agentKey();
});
afterAll(() => gatehouse.stop());

async function send(method: string, extra: Record<string, string>, path = "/api/mcp") {
  const headers = { authorization: `Bearer ${key}`, "content-type": "application/json", ...extra };
  const body = method === "POST" ? '{"jsonrpc":"2.0","id":1,"method":"ping"}' : undefined;
  const reply = await request(gatehouse.url + path, { method, headers, body });
  const cors = Object.entries(reply.headers).filter(([name]) => name.startsWith("access-control-"));
  return { status: reply.statusCode, cors: Object.fromEntries(cors), text: await reply.body.text() };
}

test.each([APP, EXTENSION])("%s may call, and may read a refusal, but never with cookies", async (origin) => {
  const readable = {
    "access-control-allow-origin": origin,
    "access-control-expose-headers": expect.stringMatching(/mcp-session-id.*www-authenticate/),
  };
  const asked = "authorization,mcp-param-region";
  expect(await send("OPTIONS", { origin, authorization: "", "access-control-request-headers": asked })).toMatchObject({
    status: 204,
    cors: { ...readable, "access-control-allow-headers": asked },
  });
  const [called, refused] = [await send("POST", { origin }), await send("POST", { origin, authorization: "" })];
  expect([called.status, called.cors, refused.status, refused.cors]).toEqual([200, readable, 401, readable]);
});

test("the endpoint is the same with a slash after it", async () => {
  expect((await send("OPTIONS", { origin: APP }, "/api/mcp/")).status).toBe(204);
  expect((await send("POST", { origin: "https://other.example.org" }, "/api/mcp/")).status).toBe(403);
});

test.each(["http://app.example.org", `${APP}:8443`, `${APP}.example.net`, "null"])(
  "%s is refused, and told of the setting",
  async (origin) => {
    const refusal = { status: 403, cors: {}, text: expect.stringContaining("GATEHOUSE_ALLOWED_ORIGINS") };
    expect([await send("OPTIONS", { origin }), await send("POST", { origin })]).toEqual([refusal, refusal]);
  },
);

test.each(["/api/v1/config", "/api/mcp/../v1/config", "/api/v1/config?/api/mcp"])("%s gets no CORS", async (path) => {
  for (const method of ["OPTIONS", "GET"])
    expect((await send(method, { origin: APP, authorization: `Bearer ${ADMIN_KEY}` }, path)).cors).toEqual({});
});

test("the listed hosts are answered on any port, and another is told of the setting", async () => {
  for (const host of ["host.docker.internal:3000", "HOST.docker.internal", "gateway:8080"])
    expect((await send("POST", { host })).status, host).toBe(200);
  expect(await send("POST", { host: "other.docker.internal" })).toMatchObject({
    status: 403,
    text: expect.stringContaining("GATEHOUSE_ALLOWED_HOSTS"),
  });
});

test.each([
  ...["*", "null", "app.example.org", "https://*.example.org", `${APP}/page`].map((text) => ["ORIGINS", text]),
  ...["*", "http://gateway", "gateway/mcp", "gateway:port"].map((text) => ["HOSTS", text]),
])("GATEHOUSE_ALLOWED_%s=%s stops the start", (name, text) => {
  expect(() => readSettings({ [`GATEHOUSE_ALLOWED_${name}`]: text })).toThrow(`"${text}" is not`);
});

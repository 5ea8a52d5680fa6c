import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { authPlugin, cachePlugin, defineServer, defineTool, webhookPlugin } from "@/lib/sdk";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { textOf } from "@/lib/testing/mcp";
import { startAuthority } from "@/lib/testing/oauth/authority";
import { consentPathIn, paramsOf, returnTo, signedIn } from "@/lib/testing/oauth/browser";

let gatehouse;
beforeAll(async () => void (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());

async function start(options) {
  const server = defineServer({
    name: "s",
    logging: { level: "silent" },
    transport: { type: "http", port: 0 },
    ...options,
  });
  await server.start();
  onTestFinished(() => server.stop());
  return server;
}

test("a tool gets each user's own token, once the admin agrees, and the cache keeps users apart", async () => {
  const authority = await startAuthority(`${gatehouse.url}/api/v1/oauth/callback`);
  onTestFinished(() => authority.stop());
  const handler = vi.fn((_params, { authorization }) => authority.holderOf(authorization.token));
  const server = await start({
    tools: [defineTool("me", { requiresAuth: { provider: "corp", scopes: ["notes:read"] }, handler })],
    use: [authPlugin({ type: "api-key", keys: ["server-key"] }), cachePlugin()],
  });
  const notes = { name: "notes", url: server.status().url, headers: { "X-API-Key": "server-key" } };
  const auth = { provider: "corp" };
  await gatehouse.apply({ oauth_providers: [authority.spec("corp")], servers: [{ ...notes, auth }] });

  async function connect(account) {
    const id = `${account}@example.org`;
    const key = await gatehouse.agentKey(id);
    const browser = await signedIn(gatehouse, id);
    const call = async () => textOf((await gatehouse.callTool(key, "notes_me")).result);
    const { url } = await gatehouse.api("GET", consentPathIn(await call()), undefined, browser);
    expect(paramsOf(url).scope).toBe("openid notes:read");
    await returnTo(gatehouse, await authority.consent(url, { account }), browser);
    return call;
  }
  const [a, b] = [await connect("a"), await connect("b")];
  expect([await a(), await b(), await a(), await b()]).toEqual(["a", "b", "a", "b"]);
  expect(handler).toHaveBeenCalledTimes(2);

  await gatehouse.apply({ servers: [notes] });
  expect(await a()).toMatch(/^\[-32000\].*corp token/);
});

test("a Gatehouse listener accepts the webhook plugin's signature", async () => {
  const trigger = { type: "webhook", auth: "hmac", secret: "a-secret-that-both-sides-have-been-given" };
  await gatehouse.apply({ automations: [{ name: "on-call", published: true, trigger, steps: [] }] });
  const { url } = (await gatehouse.api("GET", "/automations/on-call")).trigger;
  const tools = [defineTool("ping", { handler: () => "pong" })];

  for (const secret of ["another secret", trigger.secret]) {
    const server = await start({ tools, use: [webhookPlugin({ url, secret, includeParams: true })] });
    await server.callTool("ping", { text: "héllo 😀" });
    await server.stop();
  }
  expect((await gatehouse.api("GET", "/automations/on-call/runs")).items).toHaveLength(1);
});

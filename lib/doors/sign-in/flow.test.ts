import { once } from "node:events";
import { createServer } from "node:net";
import * as current from "@modelcontextprotocol/client";
import { Client as OldClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as OldTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { manualFlow, memoryProvider, REDIRECT } from "@/lib/testing/client-auth/flow";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { signedIn } from "@/lib/testing/oauth/browser";
import { startClientAuth } from "./index";

const DANA = "dana@example.org";
let gatehouse, upstream, flow;

beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([startGatehouse(), startUpstream({ tools: { hello: () => "hi" } })]);
  await gatehouse.apply({ users: [{ id: DANA }, { id: "eve" }], servers: [{ name: "s", url: upstream.url }] });
  flow = manualFlow(gatehouse);
});
afterAll(() => gatehouse.stop().then(() => upstream.close()));

const consentOf = async ({ consentPath }) =>
  gatehouse.api("GET", consentPath, undefined, await signedIn(gatehouse, DANA));

test.each([
  ["1.x", OldClient, OldTransport, {}],
  ["2.x", current.Client, current.StreamableHTTPClientTransport, {}],
  ["2.x, stateless", current.Client, current.StreamableHTTPClientTransport, { versionNegotiation: { mode: "auto" } }],
])("the %s client needs only the URL, and renews its token", async (version, Client, Transport, options) => {
  const authProvider = memoryProvider(REDIRECT);
  const { kept } = authProvider;
  const newTransport = () => new Transport(new URL(gatehouse.mcpUrl), { authProvider });
  const newClient = () => new Client({ name: "test", version: "1" }, options);
  const first = newTransport();
  await expect(newClient().connect(first)).rejects.toThrow(/Unauthorized/);
  const { searchParams } = await flow.answer(await flow.open(kept.url.href), DANA);
  await first.finishAuth(version === "1.x" ? searchParams.get("code") : searchParams);

  const client = newClient();
  await client.connect(newTransport());
  const call = async () => textOf(await client.callTool({ name: "s_hello", arguments: {} }));
  expect(await call()).toBe("hi");
  const [listed] = (await gatehouse.api("GET", "/signed-in-clients")).items;
  expect(listed).toMatchObject({ user: DANA, name: "Test client", destination: "127.0.0.1:7777", publisher: null });
  expect((await gatehouse.calls())[0]).toMatchObject({ user: DANA, project: "default", key_id: listed.id });

  // Calls that an agent makes side by side all meet the stale token.
  const stale = (kept.tokens = { ...kept.tokens, access_token: "stale" });
  expect(await Promise.all([call(), call(), call()])).toEqual(["hi", "hi", "hi"]);
  expect(kept.tokens.refresh_token).not.toBe(stale.refresh_token);
  await client.close();
});

test.each([
  {},
  { scope: "openid profile offline_access other", prompt: "consent", nonce: "n", response_mode: "form_post" },
  { resource: "/api/mcp/" },
  { resource: "/" },
])("a client that asks with %j gets tokens that renew", async (given) => {
  const params = { ...given, ...(given.resource && { resource: gatehouse.url + given.resource }) };
  const tokens = await flow.signIn(DANA, params);
  expect(tokens).toMatchObject({ scope: "mcp", token_type: "Bearer", expires_in: 3600 });
  expect(tokens).not.toHaveProperty("id_token");
  const { body } = await flow.refresh(tokens, params);
  expect(textOf((await gatehouse.callTool(body.access_token, "s_hello")).result)).toBe("hi");
});

test.each([
  [{ code_challenge: "", code_challenge_method: "" }, "invalid_request"],
  [{ code_challenge_method: "plain" }, "invalid_request"],
  [{ resource: "https://other.example/mcp" }, "invalid_target"],
  [{ response_type: "token" }, "unsupported_response_type"],
  [{ prompt: "none" }, "login_required"],
])("%j is refused, and only a client on loopback is redirected to", async (params, error) => {
  const remote = "https://client.example/back";
  const { client_id } = (await flow.register({ redirect_uris: [REDIRECT, remote] })).body;
  expect((await flow.begin({ client_id, ...params })).location).toContain(`error=${error}`);
  expect(await flow.begin({ client_id, ...params, redirect_uri: remote })).toMatchObject({
    status: 400,
    location: null,
  });
});

test.each([
  ["http://127.0.0.1/back", "http://127.0.0.1:50123/back", "127.0.0.1:50123", true],
  ["http://localhost:1/back", "http://localhost:2/back", "localhost:2", true],
  ["http://[::1]/back", "http://[::1]:9/back", "[::1]:9", true],
  ["cursor://anysphere.cursor-mcp/oauth/callback", undefined, "cursor://anysphere.cursor-mcp", true],
  ["vscode://trusted.example/back", undefined, "vscode://trusted.example", true],
  ["https://trusted.example@client.example/back", undefined, "client.example", false],
])("a client may redirect to %s", async (registered, used, destination, is_local) => {
  const { client_id } = (await flow.register({ redirect_uris: [registered], application_type: "web" })).body;
  const redirect_uri = used ?? registered;
  const begun = await flow.begin({ client_id, redirect_uri, state: "s" });
  expect(await consentOf(begun)).toMatchObject({ destination, is_local });
  const back = await flow.answer(begun, DANA);
  expect(back.href.split("?")[0]).toBe(redirect_uri);
  expect(Object.fromEntries(back.searchParams)).toEqual({ code: expect.any(String), state: "s", iss: gatehouse.url });
  expect(await flow.begin({ client_id, redirect_uri: `${redirect_uri}2` })).toMatchObject({
    status: 400,
    location: null,
  });
});

test.each([
  "javascript:alert(1)",
  " JavaScript://x/%0Aalert(1)",
  "data:text/html,x",
  "file:///x",
  "http://client.example/",
])("no client may redirect to %s", async (uri) =>
  expect((await flow.register({ redirect_uris: [uri] })).body.error).toBe("invalid_redirect_uri"),
);

test("a denial reaches the client, and a request is answered once", async () => {
  const begun = await flow.begin((await flow.register({ client_name: " Good\u202e\0\nname " })).body);
  expect((await consentOf(begun)).name).toBe("Good name");
  expect((await flow.answer(begun, DANA, "deny")).searchParams.get("error")).toBe("access_denied");
  await expect(flow.answer(begun, DANA)).rejects.toThrow(/404/);
});

test("consent needs the person's own page, in the browser that began the flow", async () => {
  const begun = await flow.begin((await flow.register()).body);
  const [dana, eve] = [await signedIn(gatehouse, DANA), await signedIn(gatehouse, "eve")];
  const allow = (options) => gatehouse.request("POST", begun.consentPath, { decision: "allow" }, options);
  expect((await allow({ key: null, headers: { ...dana.headers, origin: "https://other.example" } })).status).toBe(403);
  expect((await allow({ key: await gatehouse.createKey({ kind: "admin", role: "member", user: DANA }) })).status).toBe(
    403,
  );

  const { url } = (await allow(dana)).body;
  expect((await flow.send(url, dana)).text).toContain("began in another browser");
  const { location } = await flow.send(url, { headers: { cookie: [...begun.cookies, eve.headers.cookie].join("; ") } });
  expect(location).toContain("error=access_denied");
});

test("registration is bounded, and one that nobody uses expires", async () => {
  expect((await flow.register({ client_name: "x".repeat(17_000) })).status).toBe(413);
  expect((await flow.send("/oauth/register", { method: "POST", body: "{" })).body.error).toBe("invalid_request");
  const used = await flow.signIn(DANA);
  const unused = (await flow.register()).body;
  await gatehouse.sql("UPDATE sign_in_records SET expires_at = expires_at - interval '25 hours' WHERE kind = 'Client'");
  expect((await flow.begin(unused)).status).toBe(400);

  await gatehouse.sql(`INSERT INTO sign_in_records (kind, id_hash, payload, anonymous, expires_at)
    SELECT 'Client', n, '', true, now() + interval '1 hour' FROM generate_series(1, 5100) n`);
  expect((await flow.begin((await flow.register()).body)).status).toBe(303);
  const counted = await gatehouse.sql("SELECT count(*)::int FROM sign_in_records WHERE kind = 'Client' AND anonymous");
  expect(counted).toEqual([{ count: 5000 }]);
  expect((await flow.refresh(used)).status).toBe(200);
});

test("a page on another origin can read the metadata and call the token endpoint", async () => {
  const headers = { origin: "https://client.example" };
  const replies = [
    await flow.send("/.well-known/oauth-protected-resource/api/mcp", { headers }),
    await flow.send("/.well-known/oauth-authorization-server", { headers }),
    await flow.send("/oauth/token", { method: "OPTIONS", headers }),
    await flow.post("/oauth/token", await flow.consent(DANA), headers),
  ];
  expect(replies.map((reply) => reply.status)).toEqual([200, 200, 204, 200]);
  for (const reply of replies) expect(reply.headers.get("access-control-allow-origin")).toBe("*");
});

test("a client may be named by the URL of its metadata document", async () => {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const [open, keyed, copied, keys] = ["open", "keyed", "copied", "keys"].map((name) => `https://app.example/${name}`);
  const common = { client_name: "App", redirect_uris: ["http://127.0.0.1/callback"], scope: "other" };
  const documents = {
    [open]: { ...common, client_id: open },
    [copied]: { ...common, client_id: open },
    [keyed]: { ...common, client_id: keyed, token_endpoint_auth_method: "private_key_jwt", jwks_uri: keys },
    [keys]: { keys: [await exportJWK(publicKey)] },
  };
  const clientAuth = await startClientAuth(gatehouse.runtime, async (url) => Response.json(documents[url]));
  const server = await listen(clientAuth.serve);
  const original = gatehouse.runtime.clientAuth;
  gatehouse.runtime.clientAuth = clientAuth;
  onTestFinished(async () => {
    gatehouse.runtime.clientAuth = original;
    await Promise.all([server.stop(), clientAuth.close()]);
  });
  const byUrl = manualFlow(gatehouse, [server.origin]);

  expect(await consentOf(await byUrl.begin({ client_id: open }))).toMatchObject({
    name: "App",
    publisher: "app.example",
  });
  expect((await byUrl.refresh(await byUrl.signIn(DANA, { client_id: open }))).status).toBe(200);
  expect((await byUrl.begin({ client_id: copied })).text).toContain("does not match");

  const form = await byUrl.consent(DANA, { client_id: keyed });
  expect((await byUrl.post("/oauth/token", form)).body.error).toBe("invalid_client");
  const client_assertion = await new SignJWT({ iss: keyed, sub: keyed, aud: gatehouse.url, jti: "1" })
    .setProtectedHeader({ alg: "ES256" })
    .setExpirationTime("1m")
    .sign(privateKey);
  const client_assertion_type = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
  expect((await byUrl.post("/oauth/token", { ...form, client_assertion, client_assertion_type })).status).toBe(200);
});

test("a client that has a metadata document registers instead once they are not advertised", async () => {
  const clientMetadataUrl = "https://app.example/client.json";
  async function clientId() {
    const authProvider = { ...memoryProvider(REDIRECT), clientMetadataUrl };
    await current.auth(authProvider, { serverUrl: gatehouse.mcpUrl });
    return authProvider.kept.url.searchParams.get("client_id");
  }
  expect(await clientId()).toBe(clientMetadataUrl);

  await gatehouse.apply({ settings: { advertise_client_metadata_documents: false } });
  onTestFinished(() => gatehouse.apply({ settings: { advertise_client_metadata_documents: true } }));
  const client_id = await clientId();
  expect(client_id).not.toBe(clientMetadataUrl);
  const { access_token } = await flow.signIn(DANA, { client_id });
  expect(textOf((await gatehouse.callTool(access_token, "s_hello")).result)).toBe("hi");
});

test("a metadata document on a private address is not dialled", async () => {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { text } = await flow.begin({ client_id: `https://127.0.0.1:${server.address().port}/client.json` });
  server.close();
  expect(text).toContain("metadata document fetch failed");
  expect(connections).toBe(0);
});

import { randomUUID } from "node:crypto";
import { decodeJwt, SignJWT } from "jose";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { manualFlow } from "@/lib/testing/client-auth/flow";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { signedIn } from "@/lib/testing/oauth/browser";

// Two replicas behind a proxy that ends TLS and sends each request to the other one.
const PUBLIC_URL = "https://gatehouse.example";
let one, two, flow;

beforeAll(async () => {
  one = await startGatehouse({ GATEHOUSE_URL: PUBLIC_URL });
  two = await startGatehouse({ GATEHOUSE_URL: PUBLIC_URL, DATABASE_URL: one.databaseUrl });
  const users = ["dana", "eve", "suspended", "deleted", "placed"].map((id) => ({ id }));
  await one.apply({
    projects: [{ name: "strict" }, { name: "eu" }],
    users: [...users, { id: "rae", role: "reviewer" }],
  });
  flow = manualFlow(one, [one.url, two.url]);
});
afterAll(() => Promise.all([one.stop(), two.stop()]));

const ping = (replica, key) =>
  replica.request(
    "POST",
    "/api/mcp",
    { jsonrpc: "2.0", id: 1, method: "ping" },
    { key, headers: { accept: "application/json, text/event-stream" } },
  );
const expectStatus = ({ access_token }, status) =>
  expect
    .poll(() => Promise.all([one, two].map(async (replica) => (await ping(replica, access_token)).status)))
    .toEqual([status, status]);

const letAMinutePass = () =>
  one.sql(`UPDATE sign_in_records SET consumed_at = consumed_at - interval '1 minute',
    expires_at = expires_at - interval '1 minute' WHERE kind = 'RefreshToken'`);

async function expectEnded(tokens) {
  await expectStatus(tokens, 401);
  expect((await flow.refresh(tokens)).body.error).toBe("invalid_grant");
}

test("every URL is the public one, whatever the request claims", async () => {
  expect((await ping(one, null)).headers.get("www-authenticate")).toBe(
    `Bearer resource_metadata="${PUBLIC_URL}/.well-known/oauth-protected-resource/api/mcp", scope="mcp"`,
  );
  const claims = { "x-forwarded-host": "other.example", "x-forwarded-proto": "http" };
  const begun = await flow.begin((await flow.register()).body, claims);
  expect(begun.location).toMatch(`${PUBLIC_URL}/consent/`);
  for (const cookie of begun.headers.getSetCookie()) expect(cookie).toMatch(/; secure; httponly/);
  const { url } = await one.api("POST", begun.consentPath, { decision: "allow" }, await signedIn(one, "dana"));
  expect(url).toMatch(`${PUBLIC_URL}/oauth/authorize/`);
});

test("a good token is checked without a query", async () => {
  const [first, second] = [await flow.signIn("dana"), await flow.signIn("dana")];
  const { database, config, clientAuth } = two.runtime;
  await config.refresh();
  await clientAuth.tokens.verify(first.access_token);
  const spies = [vi.spyOn(database.pool, "query"), vi.spyOn(database.busyPool, "query")];
  onTestFinished(() => void vi.restoreAllMocks());
  expect(await clientAuth.tokens.verify(second.access_token)).toMatchObject({ kind: "agent", user: "dana" });
  expect(JSON.stringify(spies.map((spy) => spy.mock.calls))).not.toMatch(/signed_in|sign_in|api_keys/);
});

test("a new token works at once on the other replica, and no longer once its grant is gone", async () => {
  const tokens = await flow.signIn("dana");
  for (const replica of [one, two]) expect((await ping(replica, tokens.access_token)).status).toBe(200);
  await one.sql("DELETE FROM signed_in_clients WHERE id = $1", [decodeJwt(tokens.access_token).grant_id]);
  await flow.signIn("dana");
  await expectEnded(tokens);
});

test("a token holds only for the MCP endpoint, and only until it expires", async () => {
  const tokens = await flow.signIn("dana");
  const claims = decodeJwt(tokens.access_token);
  expect(claims.aud).toBe(`${PUBLIC_URL}/api/mcp`);
  const signed = async (changes, key = one.runtime.clientAuth.tokens.key) => ({
    access_token: await new SignJWT({ ...claims, ...changes })
      .setProtectedHeader({ alg: "HS256", typ: "at+jwt" })
      .sign(key),
  });
  await expectStatus(await signed({}), 200);
  await expectStatus(await signed({ aud: "https://other.example/mcp" }), 401);
  for (const unlike of [{ grant_id: randomUUID() }, { sub: "eve" }, { client_id: "another" }])
    await expectStatus(await signed(unlike), 401);
  await expectStatus(await signed({}, Buffer.alloc(32)), 401);
  await expectStatus({ access_token: tokens.refresh_token }, 401);
  for (const path of ["/me", "/tools"])
    expect((await one.request("GET", path, undefined, { key: tokens.access_token })).status).toBe(403);

  await expectStatus(tokens, 200);
  const later = vi.spyOn(Date, "now").mockReturnValue(claims.exp * 1000);
  const verified = one.runtime.clientAuth.tokens.verify(tokens.access_token);
  later.mockRestore();
  expect(await verified).toBeUndefined();
});

test("a code needs its verifier, works once, and ends the grant when it is used again", async () => {
  const form = await flow.consent("dana");
  expect((await flow.post("/oauth/token", { ...form, code_verifier: "x".repeat(43) })).status).toBe(400);
  const { body } = await flow.post("/oauth/token", form);
  await expectStatus(body, 200);
  expect((await flow.post("/oauth/token", form)).body.error).toBe("invalid_grant");
  await expectEnded({ ...form, ...body });

  const raced = await flow.consent("dana");
  const replies = await Promise.all([1, 2, 3, 4].map(() => flow.post("/oauth/token", raced)));
  expect(replies.filter((reply) => reply.status === 200).length).toBeLessThanOrEqual(1);
});

test("a refresh token that is used again ends the grant", async () => {
  const first = await flow.signIn("dana");
  const second = { ...first, ...(await flow.refresh(first)).body };
  const third = { ...first, ...(await flow.refresh(second)).body };
  await expectStatus(third, 200);
  await letAMinutePass();
  expect((await flow.refresh(first)).body.error).toBe("invalid_grant");
  await expectEnded(third);
});

test("renewals made together all work, but only one of their refresh tokens goes on", async () => {
  const first = await flow.signIn("dana");
  const replies = await Promise.all([flow.refresh(first), flow.refresh(first)]);
  const [kept, leftOver] = replies.map(({ body }) => ({ ...first, ...body }));
  expect(replies.map((reply) => reply.status)).toEqual([200, 200]);
  await letAMinutePass();
  const next = { ...first, ...(await flow.refresh(kept)).body };
  await expectStatus(next, 200);
  expect((await flow.refresh(leftOver)).body.error).toBe("invalid_grant");
  await expectEnded(next);
});

test.each(["access_token", "refresh_token"])(
  "a client revokes its own grant, and no other, by its %s",
  async (kind) => {
    const [tokens, other] = [await flow.signIn("dana"), await flow.signIn("dana")];
    const revoke = async ({ client_id }) =>
      (await flow.post("/oauth/revoke", { client_id, token: tokens[kind] })).status;
    expect(await revoke(other)).toBe(200);
    await expectStatus(tokens, 200);
    expect(await revoke(tokens)).toBe(200);
    await expectEnded(tokens);
    await expectStatus(other, 200);
  },
);

test("people see and revoke their own clients, and reviewers see all", async () => {
  const tokens = await flow.signIn("eve");
  const id = decodeJwt(tokens.access_token).grant_id;
  const as = async (user, method, path = "") =>
    one.request(method, `/signed-in-clients${path}`, undefined, await signedIn(one, user));
  const idsFor = async (user) => (await as(user, "GET", "?user=eve")).body.items.map((each) => each.id);
  expect([await idsFor("eve"), await idsFor("rae"), await idsFor("dana")]).toEqual([[id], [id], []]);
  expect((await as("dana", "DELETE", `/${id}`)).status).toBe(404);
  expect((await as("rae", "DELETE", `/${id}`)).status).toBe(403);
  expect((await as("eve", "DELETE", `/${id}`)).status).toBe(200);
  expect((await ping(one, tokens.access_token)).status).toBe(401);
  await expectEnded(tokens);
  expect(await idsFor("rae")).toEqual([]);
});

test.each([
  ["suspended", "PATCH", { status: "suspended" }],
  ["deleted", "DELETE", undefined],
])("a %s user's clients stay signed out when the user comes back", async (id, method, body) => {
  const tokens = await flow.signIn(id);
  await expectStatus(tokens, 200);
  await one.api(method, `/users/${id}`, body);
  await expectEnded(tokens);
  await one.apply({ users: [{ id, status: "active" }] });
  await two.runtime.config.refresh();
  await expectEnded(tokens);
});

test("only admins decide a signed-in client's project", async () => {
  const tokens = await flow.signIn("placed");
  const project = async () => (await one.runtime.clientAuth.tokens.verify(tokens.access_token)).project;
  expect(await project()).toBe("default");
  const key = await one.api("POST", "/keys", { name: "k", kind: "agent", user: "placed", project: "strict" });
  expect(await project()).toBe("strict");
  await one.api("DELETE", `/keys/${key.id}`, undefined, await signedIn(one, "placed"));
  expect(await project()).toBe("strict");
  await one.api("PATCH", "/users/placed", { attributes: { sign_in_project: "eu" } });
  expect(await project()).toBe("eu");
  await one.api("PATCH", "/users/placed", { attributes: { sign_in_project: "misspelt" } });
  await expectStatus(tokens, 403);
});

test("a client's secret is checked, and no secret, code or token is stored as it is", async () => {
  const { client_id, client_secret } = (await flow.register({ token_endpoint_auth_method: undefined })).body;
  const form = await flow.consent("dana", { client_id });
  const trade = (secret) =>
    flow.post("/oauth/token", form, { authorization: `Basic ${btoa(`${client_id}:${secret}`)}` });
  expect((await trade("wrong")).status).toBe(401);
  const { access_token, refresh_token } = (await trade(client_secret)).body;
  await expectStatus({ access_token }, 200);
  const tables = ["sign_in_records", "signed_in_clients", "config_changes"];
  const stored = JSON.stringify(await Promise.all(tables.map((table) => one.sql(`SELECT * FROM ${table}`))));
  for (const secret of [client_secret, form.code, access_token, refresh_token]) expect(stored).not.toContain(secret);
});

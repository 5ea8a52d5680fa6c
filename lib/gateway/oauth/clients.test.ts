import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startAuthority } from "@/lib/testing/oauth/authority";
import { paramsOf, returnTo } from "@/lib/testing/oauth/browser";
import { startProtectedUpstream } from "@/lib/testing/oauth/protected-upstream";
import { startSdkAuthority } from "@/lib/testing/oauth/sdk-authority";

let one, two, key;
const DAY_MS = 24 * 3_600_000;
const RECONNECT = "tool_authorization_required";

beforeAll(async () => {
  one = await startGatehouse();
  two = await startGatehouse({ DATABASE_URL: one.databaseUrl, GATEHOUSE_URL: one.url });
  key = await one.createKey({ kind: "service" });
});
afterEach(() => void vi.useRealTimers());
afterAll(() => Promise.all([one.stop(), two.stop()]));

const post = async (action, user_id, { replica = one, tool = "read" } = {}) =>
  (await replica.request("POST", `/tools/${action}`, { tool_name: `wiki.${tool}`, user_id }, { key })).body;
const run = (user) => post("execute", user).then((body) => body.output?.value ?? body.name);
const connectionOf = async (user) => (await one.api("GET", `/connections?user=${user}`)).items[0];

async function discovered() {
  const wiki = await startSdkAuthority(["pages"], { purge: "admin" });
  onTestFinished(async () => void (await wiki.close()));
  await one.apply({ oauth_providers: [], servers: [] });
  await one.apply({ servers: [{ name: "wiki", url: wiki.url }] });
  await one.api("POST", "/servers/wiki/discover-auth");
  await two.runtime.config.refresh();
  const connect = async (user, tool?) =>
    returnTo(one, await wiki.consent((await post("authorize", user, { tool })).url));
  expect((await connect("first")).status).toBe(200);
  return { ...wiki, connect };
}

test("an expired secret is replaced once for all replicas, and the configuration stays as it was", async () => {
  const wiki = await discovered();
  expect(wiki.state.registrations).toMatchObject([{ scope: "pages", application_type: "native" }]);
  const document = await one.api("GET", "/config");
  vi.setSystemTime(Date.now() + 31 * DAY_MS);
  expect(await connectionOf("first")).toMatchObject({ status: "expired", problem: expect.stringContaining("client") });
  expect((await one.api("GET", "/oauth-providers/wiki")).client_in_use.status).toBe("ended");

  await two.runtime.upstreams.reload("wiki");
  const asked = [one, two, one, two, one, two].map((replica, at) => post("authorize", `user${at}`, { replica }));
  const ids = (await Promise.all(asked)).map(({ url }) => paramsOf(url).client_id);
  expect(wiki.state.registered).toHaveLength(2);
  const [, { client_id, client_secret, scope }] = wiki.state.registered;
  expect([scope, ...new Set(ids)]).toEqual(["pages", client_id]);

  expect(await run("first")).toBe(RECONNECT);
  await wiki.connect("first");
  expect((await one.api("PUT", "/config", document)).changes).toEqual([]);
  vi.setSystemTime(Date.now() + DAY_MS);
  expect([await run("first"), (await connectionOf("first")).status]).toEqual(["ran", "active"]);
  expect((await one.api("GET", "/oauth-providers/wiki")).client_in_use).toMatchObject({ client_id, status: "active" });
  expect(JSON.stringify(await one.sql("SELECT * FROM oauth_clients"))).not.toContain(client_secret);
});

test("connections stay with the client that they were made with", async () => {
  const wiki = await discovered();
  await wiki.connect("second");
  await post("execute", "second", { tool: "purge" });
  await wiki.connect("second", "purge");
  expect(wiki.state.registered.map(({ scope }) => scope)).toEqual(["pages", "pages admin"]);
  vi.setSystemTime(Date.now() + DAY_MS);
  expect([await run("first"), await run("second")]).toEqual(["ran", "ran"]);

  for (const user of ["first", "second"]) await one.api("DELETE", `/connections/${(await connectionOf(user)).id}`);
  await expect.poll(() => wiki.state.revoked).toHaveLength(4);
  for (const [client, token] of wiki.state.revoked) expect(wiki.tokens.get(token).client).toBe(client);
});

test.each(["this release", "0.2.0"])("a client from %s that the provider has lost is replaced", async (release) => {
  const wiki = await discovered();
  if (release === "0.2.0") await one.api("PATCH", "/oauth-providers/wiki", { discovered: { registered: null } });
  wiki.clients.clear();
  wiki.tokens.clear();
  expect([await run("first"), (await connectionOf("first")).status]).toEqual([RECONNECT, "expired"]);
  await wiki.connect("first");
  expect([await run("first"), wiki.state.registered.length]).toEqual(["ran", 2]);
});

test("a loss is noticed at the code's exchange, and before a link is made", async () => {
  const wiki = await discovered();
  const callback = await wiki.consent((await post("authorize", "second")).url);
  wiki.clients.clear();
  expect((await returnTo(one, callback)).text).toContain("Ask for a new link");
  expect((await wiki.connect("second")).status).toBe(200);

  wiki.clients.clear();
  vi.setSystemTime(Date.now() + DAY_MS);
  await two.runtime.upstreams.reload("wiki");
  await wiki.consent((await post("authorize", "third", { replica: two })).url);
  expect(wiki.state.registered).toHaveLength(3);
});

test("when no client can be registered the call says so, and one that an admin gave is never replaced", async () => {
  const wiki = await discovered();
  wiki.state.registers = false;
  vi.setSystemTime(Date.now() + 31 * DAY_MS);
  expect(JSON.stringify(await post("execute", "first"))).toContain("an admin must discover");

  vi.useRealTimers();
  wiki.state.registers = true;
  const [{ client_id, client_secret }] = wiki.state.registered;
  await one.api("POST", "/servers/wiki/discover-auth", { client_id, client_secret });
  vi.setSystemTime(Date.now() + 31 * DAY_MS);
  expect(JSON.stringify(await post("execute", "first"))).toContain("An admin must correct");
  expect([(await connectionOf("first")).status, wiki.state.registered.length]).toEqual(["unavailable", 1]);
});

test("a client ID metadata document stands in for a registration, where it can", async () => {
  const GATEHOUSE_URL = "https://gatehouse.example.org";
  const own = await startGatehouse({ GATEHOUSE_URL });
  const authority = await startAuthority(`${GATEHOUSE_URL}/api/v1/oauth/callback`, {
    fetchDocument: (url) => fetch(own.url + new URL(url).pathname),
  });
  const upstream = await startProtectedUpstream(authority);
  onTestFinished(async () => void (await Promise.all([own.stop(), upstream.close(), authority.stop()])));
  const document = { oauth_providers: [], servers: [{ name: "notes", url: upstream.url }] };
  await own.apply(document);
  await own.api("POST", "/servers/notes/discover-auth");
  const client_id = `${GATEHOUSE_URL}/api/v1/oauth/client-metadata.json`;
  expect(await own.api("GET", "/oauth-providers/notes")).toMatchObject({ client_id, has_client_secret: false });

  const service = { key: await own.createKey({ kind: "service" }) };
  const ask = (action) => own.api("POST", `/tools/${action}`, { tool_name: "notes.whoami", user_id: "u" }, service);
  await returnTo(own, await authority.consent((await ask("authorize")).url, { account: "ada" }));
  expect((await ask("execute")).output).toEqual({ value: "ada" });

  await own.api("POST", "/servers/notes/discover-auth", { registration: "dynamic" });
  expect((await own.api("GET", "/oauth-providers/notes")).has_client_secret).toBe(true);
  await one.apply(document);
  const { text } = await one.request("POST", "/servers/notes/discover-auth", { registration: "metadata_document" });
  expect(text).toContain("needs a GATEHOUSE_URL that starts with https");
});

import { describe, expect, it, onTestFinished } from "vitest";
import { useScene } from "@/lib/testing/mcp/scene";
import { startAuthority } from "@/lib/testing/oauth/authority";
import { consentPathIn, returnTo, signedIn } from "@/lib/testing/oauth/browser";

const scene = useScene();
const resources = { "doc://{path}": () => "" };
const [DIR, SECRET] = ["doc://dir", "doc://dir/ada-secret"];

async function subscriber(generation, user, uri) {
  const key = await scene.gatehouse.agentKey(user);
  const client = await scene.client({ generation }, key);
  const heard = [];
  client.setNotificationHandler("notifications/resources/updated", ({ params }) => heard.push(params.uri));
  if (generation === "modern") await client.listen({ resourceSubscriptions: [uri] });
  else await client.subscribeResource({ uri });
  return { heard, client, key };
}

/** The request with which the server was last asked for exactly these updates, in either generation. */
const subscribing = ({ requests }, uri) =>
  requests.findLast(({ body }) => /resources\/subscribe|subscriptions\/listen/.test(body) && body.includes(`"${uri}"`));
const sessionWith = (upstream, uri) => upstream.sessions.get(subscribing(upstream, uri)?.headers["mcp-session-id"]);

/** Sends an update on the session that subscribed to `watched`, until the client has heard it. */
const reach = (heard, upstream, watched, uri) =>
  expect
    .poll(async () => {
      await sessionWith(upstream, watched)?.server.sendResourceUpdated({ uri });
      return heard;
    })
    .toContain(uri);

describe.each(["legacy", "modern"])("subscriptions of %s clients", (generation) => {
  it("on a shared session, tell of another user's URI only as a change under one's own", async () => {
    const upstream = await scene.upstream({ resources });
    await scene.serve([{ name: "up", url: upstream.url, sessions: "shared" }]);
    const [ada, bob] = [await subscriber(generation, "ada", SECRET), await subscriber(generation, "bob", DIR)];
    await expect.poll(upstream.watched).toEqual([DIR, SECRET]);
    await reach(ada.heard, upstream, SECRET, SECRET);
    await reach(ada.heard, upstream, SECRET, `${SECRET}/page`);

    await ada.client.close();
    await expect.poll(upstream.watched).toEqual([DIR]);
    for (const uri of [SECRET, "doc://dir/Ada%2Dsecret"])
      await sessionWith(upstream, DIR).server.sendResourceUpdated({ uri });
    await reach(bob.heard, upstream, DIR, "doc://dir/menu");
    expect(new Set(bob.heard)).toEqual(new Set([DIR, "doc://dir/menu"]));
  });

  it("on a shared session, keep a URI that came with a call for its caller", async () => {
    const write = (_input, { mcpReq }) =>
      mcpReq.notify({ method: "notifications/resources/updated", params: { uri: SECRET } });
    const upstream = await scene.upstream({ resources, tools: { write } });
    await scene.serve([{ name: "up", url: upstream.url, sessions: "shared" }]);
    const [ada, bob] = [await subscriber(generation, "ada", DIR), await subscriber(generation, "bob", DIR)];
    for (const { heard } of [ada, bob]) await reach(heard, upstream, DIR, "doc://dir/menu");
    await ada.client.callTool({ name: "up_write" });
    await expect.poll(() => ada.heard).toContain(SECRET);
    await expect.poll(() => bob.heard).toContain(DIR);
    expect(bob.heard).not.toContain(SECRET);
  });

  it("with per-user sessions, are made in the user's own, and again when it is lost", async () => {
    const upstream = await scene.upstream({ resources, tools: { work: () => "" } });
    await scene.serve([{ name: "up", url: upstream.url, sessions: "per_user" }]);
    const [ada, bob] = [await subscriber(generation, "ada", `${DIR}/`), await subscriber(generation, "bob", DIR)];
    await ada.client.callTool({ name: "up_work" });
    await reach(ada.heard, upstream, `${DIR}/`, SECRET);
    expect(upstream.sessions.get(upstream.calls[0].headers["mcp-session-id"])).toBe(sessionWith(upstream, `${DIR}/`));

    await upstream.forgetSessions();
    await reach(ada.heard, upstream, `${DIR}/`, `${SECRET}-2`);
    await reach(bob.heard, upstream, DIR, "doc://dir/menu");
    expect(new Set(bob.heard)).toEqual(new Set(["doc://dir/menu"]));
    expect(ada.heard).not.toContain("doc://dir/menu");
  });

  it.each(["shared", "per_user"])("at a stateless server that is %s, reach only their user", async (sessions) => {
    const upstream = await scene.upstream({ resources, generation: "modern" });
    await scene.serve([{ name: "up", url: upstream.url, sessions }]);
    const [ada, bob] = [await subscriber(generation, "ada", SECRET), await subscriber(generation, "bob", DIR)];
    const announce = (uri, { heard }) =>
      expect.poll(() => upstream.announceUpdate(uri).then(() => heard)).toContain(uri);
    await announce(SECRET, ada);
    await announce(DIR, bob);
    expect(bob.heard).not.toContain(SECRET);
    await Promise.all([ada.client.close(), bob.client.close()]);
    await expect.poll(upstream.watched).toEqual([]);
  });
});

it.each(["legacy", "modern"])(
  "a subscription at a %s server waits for its user's token, and ends with it",
  async (generation) => {
    const { gatehouse } = scene;
    const authority = await startAuthority(`${gatehouse.url}/api/v1/oauth/callback`);
    onTestFinished(authority.stop);
    const upstream = await scene.upstream({ resources, generation, tools: { work: () => "" } });
    const auth = { provider: "corp", scopes: ["notes:read"] };
    await scene.serve([{ name: "up", url: upstream.url, auth }], { oauth_providers: [authority.spec("corp")] });

    async function connected(account, uri) {
      const id = `${account}@example.org`;
      await gatehouse.apply({ users: [{ id }] });
      const user = await subscriber(generation, id, uri);
      const browser = await signedIn(gatehouse, id);
      const refusal = (await gatehouse.callTool(user.key, "up_work")).result.content[0].text;
      expect(subscribing(upstream, uri)).toBeUndefined();
      const { url } = await gatehouse.api("GET", consentPathIn(refusal), undefined, browser);
      await returnTo(gatehouse, await authority.consent(url, { account }), browser);
      await expect.poll(() => authority.holderOf(subscribing(upstream, uri)?.headers.authorization)).toContain(account);
      return user;
    }
    const [ada, bob] = [await connected("ada", SECRET), await connected("bob", DIR)];
    for (const [{ heard }, uri] of [
      [ada, SECRET],
      [bob, DIR],
    ])
      await expect.poll(() => upstream.announceUpdate(uri).then(() => heard)).toContain(uri);
    expect(ada.heard).not.toContain(DIR);

    const [connection] = (await gatehouse.api("GET", "/connections?user=ada@example.org")).items;
    await gatehouse.api("DELETE", `/connections/${connection.id}`);
    await expect.poll(upstream.watched).toEqual([DIR]);
  },
);

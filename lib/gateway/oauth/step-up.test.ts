import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { lackedScopesIn } from "@/lib/gateway/upstream/challenge";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { connectClient, textOf } from "@/lib/testing/mcp";
import { consentPathIn, paramsOf, returnTo, signedIn } from "@/lib/testing/oauth/browser";
import { startSdkAuthority } from "@/lib/testing/oauth/sdk-authority";

let gatehouse, key, browser;
const SUPPORTED = ["repo", "read:packages", "write:packages"];

beforeAll(async () => {
  gatehouse = await startGatehouse();
  await gatehouse.apply({ users: [{ id: "u" }] });
  [key, browser] = [await gatehouse.agentKey("u"), await signedIn(gatehouse, "u")];
});
afterAll(() => gatehouse.stop());

const call = async (tool) => textOf((await gatehouse.callTool(key, `hub_${tool}`)).result);

/** A connected server that, like GitHub's, leaves out a scope which another implies. */
async function connected() {
  const hub = await startSdkAuthority(SUPPORTED, { deploy: "workflow", share: "gist", vague: "" });
  onTestFinished(async () => void (await hub.close()));
  hub.state.grant = (asked) => asked.filter((scope) => scope !== "read:packages");
  await gatehouse.apply({ oauth_providers: [], servers: [] });
  await gatehouse.apply({ servers: [{ name: "hub", url: hub.url }] });
  await gatehouse.api("POST", "/servers/hub/discover-auth");
  async function follow(text) {
    const { url } = await gatehouse.api("GET", consentPathIn(text), undefined, browser);
    const { status } = await returnTo(gatehouse, await hub.consent(url), browser);
    expect(status).toBeLessThan(400);
    return paramsOf(url).scope.split(" ");
  }
  const link = await gatehouse.api("POST", "/connections", { server: "hub" }, browser);
  expect(await follow(link.url)).toEqual(SUPPORTED);
  return { ...hub, follow };
}

test("what is granted is accepted, and each step-up keeps the earlier scopes", async () => {
  const hub = await connected();
  expect(await call("read")).toBe("ran");
  expect((await gatehouse.api("GET", "/connections")).items).toMatchObject([
    { status: "active", scopes: ["repo", "write:packages"] },
  ]);

  const refusal = await call("deploy");
  expect(await call("read")).toBe("ran");
  expect(await hub.follow(refusal)).toEqual([...SUPPORTED, "workflow"]);
  expect(await hub.follow(await call("share"))).toEqual([...SUPPORTED, "workflow", "gist"]);
  const before = hub.calls.length;
  expect([await call("deploy"), await call("share"), await call("read")]).toEqual(["ran", "ran", "ran"]);
  expect(hub.calls).toHaveLength(before + 3);
});

test("no link is given where a consent cannot help", async () => {
  const hub = await connected();
  hub.state.grant = (asked) => asked.filter((scope) => scope !== "workflow");
  await hub.follow(await call("deploy"));
  expect(await call("deploy")).toContain("It was asked for and not granted");
  expect(await call("vague")).toContain("does not say which");

  await hub.follow(await call("share"));
  expect(await call("deploy")).toContain("It was asked for and not granted");
  hub.state.lacks = () => true;
  expect(await call("share")).toContain("though it has the scopes that it names");
  expect(hub.calls).toEqual([]);
});

test("with step_up off, users are asked only for the scopes that an admin set", async () => {
  await connected();
  await gatehouse.api("PATCH", "/oauth-providers/hub", { step_up: false });
  expect(await call("deploy")).toContain("is kept to the scopes that an admin set");
});

test("a service that is told to authorize gets the step-up's link, for that tool alone", async () => {
  const hub = await connected();
  const service = { key: await gatehouse.createKey({ kind: "service" }) };
  const post = async (action, tool) =>
    (await gatehouse.request("POST", `/tools/${action}`, { tool_name: `hub.${tool}`, user_id: "u" }, service)).body;
  expect((await post("execute", "deploy")).name).toBe("tool_authorization_required");
  expect((await post("authorize", "read")).status).toBe("completed");
  const { id, url } = await post("authorize", "deploy");
  const status = async () => (await gatehouse.api("GET", `/auth/status?id=${id}`, undefined, service)).status;
  expect(await status()).toBe("pending");
  await returnTo(gatehouse, await hub.consent(url));
  expect([await status(), (await post("authorize", "deploy")).status]).toEqual(["completed", "completed"]);
  expect((await post("execute", "deploy")).success).toBe(true);
});

test.each([
  ["lacks a scope", "may have had effects"],
  ["is no longer taken", "HTTP 401"],
])("a write whose token %s in a later round is not begun again", async (kind, told) => {
  const hub = await connected();
  let begun = 0;
  hub.state.lacks = (_held, { requestState }) => requestState !== undefined;
  hub.offer.tools.deploy = () => {
    begun++;
    if (kind !== "lacks a scope") hub.tokens.delete([...hub.tokens.keys()][0]);
    return { resultType: "input_required", requestState: "half done" };
  };
  const client = await connectClient(gatehouse.url, key, { capabilities: { elicitation: { url: {} } } });
  const result = await client.callTool({ name: "hub_deploy" });
  await client.close();
  expect([textOf(result), begun]).toEqual([expect.stringContaining(told), 1]);
  expect((await gatehouse.api("GET", "/audit/calls?limit=1")).items).toMatchObject([{ outcome: "FAILED" }]);
});

test.each([
  ['Bearer error="insufficient_scope", scope="a b"', ["a", "b"]],
  [['Basic realm="x"', "bearer Scope=a, error=insufficient_scope"], ["a"]],
  ['Bearer error_description="needs scope=\\"x\\"", error="insufficient_scope", scope="y"', ["y"]],
  ['Bearer error="invalid_token", scope="a"', undefined],
  [undefined, undefined],
])("the challenge %j names %j", (header, scopes) => expect(lackedScopesIn(header)).toEqual(scopes));

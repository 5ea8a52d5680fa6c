import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createAuthority } from "@/lib/testing/extensions/certificates";
import { replyWith, startHookServer } from "@/lib/testing/extensions/hook-server";
import { useScene } from "@/lib/testing/extensions/scene";

const scene = useScene({ echo: (input) => input });
const PRE = { event: "pre_tool_use" };
const BEARER = { auth: { type: "bearer", token: "first-token-0123" } };
const patch = (changes) => scene.gatehouse.request("PATCH", "/extensions/dlp", changes);
const read = () => scene.gatehouse.api("GET", "/extensions/dlp");

async function problemsOf(extension, hooks = []) {
  const extensions = [{ name: "dlp", endpoints: { pre: "https://127.0.0.1:9/pre" }, ...extension }];
  const { body } = await scene.gatehouse.request("PUT", "/config?dry_run=true", { version: 1, extensions, hooks });
  return (body.error?.issues ?? []).map(({ path, message }) => `${path}: ${message}`).join("\n");
}

describe("configuration", () => {
  test("has the documented defaults", async () => {
    await scene.useHooks([]);
    expect(await read()).toMatchObject({ project: null, timeout_ms: 5000, retries: 0, cache_ttl_s: 60 });
  });

  test.each([
    [{ project: "support" }, { project: "support" }, /^$/],
    [{}, { project: "support" }, /^$/],
    [{ project: "support" }, {}, /^hooks.0.extension: Only hooks of the project "support"/],
    [{ project: "support" }, { project: "default" }, /^hooks.0.extension: Only hooks of the project "support"/],
    [{}, { event: "access" }, /^hooks.0.extension: .* has no access endpoint/],
    [{ project: "nowhere" }, { project: "nowhere" }, /^extensions.0.project: There is no project/],
    [{ endpoints: {} }, {}, /^extensions.0.endpoints.pre: Give at least one/],
    [{ auth: { type: "bearer" } }, {}, /^extensions.0.auth.token: Required/],
  ])("judges the extension %j under the hook %j", async (extension, hook, expected) => {
    expect(await problemsOf(extension, [{ name: "check", extension: "dlp", ...PRE, ...hook }])).toMatch(expected);
  });

  test("refuses a change that would strand a hook", async () => {
    await scene.useHooks([PRE]);
    expect((await patch({ project: "support" })).text).toContain("depends on it");
    expect((await patch({ endpoints: { pre: null } })).text).toContain("has no pre endpoint");
    expect((await scene.gatehouse.request("DELETE", "/extensions/dlp")).status).toBe(409);
  });

  test("a new token or address reaches every hook with the next call", async () => {
    const moved = await startHookServer();
    onTestFinished(moved.close);
    await scene.useHooks([PRE, { event: "post_tool_use" }], BEARER);
    await scene.call();
    await patch({ endpoints: moved.endpoints, auth: { token: "second-token" } });
    await scene.call();
    const seen = ["pre", "post"].flatMap(moved.requestsTo).map(({ headers }) => headers.authorization);
    expect(seen).toEqual(["Bearer second-token", "Bearer second-token"]);
  });

  test("the token is never shown, survives an export, and does not follow to another host", async () => {
    scene.hookServer.replies.pre = replyWith(401, { error: `Unknown token ${BEARER.auth.token}` });
    await scene.useHooks([PRE], BEARER);
    const exported = await scene.gatehouse.api("GET", "/config");
    await scene.gatehouse.apply(exported);
    const shown = [exported, await scene.call(), await read(), await scene.gatehouse.api("GET", "/audit/changes")];
    expect(JSON.stringify(shown)).not.toContain(BEARER.auth.token);
    expect(scene.hookServer.requestsTo("pre")[0].headers.authorization).toBe(`Bearer ${BEARER.auth.token}`);
    expect(await problemsOf({ auth: { type: "bearer" } })).toContain("moves to another host");
  });
});

describe("mTLS", () => {
  const [authority, other] = [createAuthority("Test CA"), createAuthority("Other CA")];
  const mtls = { type: "mtls", ...authority.issue("gatehouse"), ca: authority.ca };
  let secure;
  beforeAll(async () => {
    const tls = { ...authority.issue("hooks"), ca: authority.ca, requestCert: true, rejectUnauthorized: true };
    secure = await startHookServer(tls);
  });
  afterAll(() => secure.close());

  test("presents the client certificate, and a new one at once", async () => {
    await scene.useHooks([PRE], { endpoints: secure.endpoints, auth: mtls });
    expect((await scene.call()).record.outcome).toBe("ALLOWED");
    await patch({ auth: authority.issue("rotated") });
    await scene.call();
    expect(secure.requestsTo("pre").map(({ client }) => client)).toEqual(["gatehouse", "rotated"]);
    expect(JSON.stringify([await read(), await scene.gatehouse.api("GET", "/config")])).not.toContain("PRIVATE KEY");
  });

  test.each([
    ["a certificate of another authority", { ...mtls, ...other.issue("stranger") }],
    ["no certificate", { ...BEARER.auth, ca: authority.ca }],
    ["a server that the given authority did not sign", { ...mtls, ca: other.ca }],
    ["a server that no public authority signed", { ...mtls, ca: undefined }],
  ])("fails closed with %s", async (_name, auth) => {
    secure.reset();
    await scene.useHooks([PRE], { endpoints: { pre: secure.endpoints.pre }, auth });
    const { record, trace } = await scene.call();
    expect([record.outcome, trace.status, secure.requestsTo("pre")]).toEqual(["DENIED", "ERROR", []]);
  });

  test("takes files with Windows line ends", async () => {
    const auth = Object.fromEntries(Object.entries(mtls).map(([key, text]) => [key, text.replaceAll("\n", "\r\n")]));
    await scene.useHooks([PRE], { endpoints: secure.endpoints, auth });
    expect((await scene.call()).record.outcome).toBe("ALLOWED");
  });

  test.each([
    ["auth.cert: Expected a PEM", { auth: { ...mtls, cert: "/etc/client.pem" } }],
    ["auth.cert: Take the private key out", { auth: { ...mtls, cert: mtls.cert + mtls.key } }],
    ["auth.ca: Expected a PEM", { auth: { ...mtls, ca: "none" } }],
    ["auth.key: Expected a PEM", { auth: { ...mtls, key: mtls.cert } }],
    ["auth.key: It is not the key", { auth: { ...mtls, key: other.issue("x").key } }],
    ["endpoints.pre: A client certificate needs", { auth: mtls, endpoints: { pre: "http://127.0.0.1:9/pre" } }],
  ])("refuses on save: %s", async (expected, extension) => {
    expect(await problemsOf(extension)).toContain(expected);
  });
});

describe("watching", () => {
  test.each([
    ["healthy", "pong"],
    ["degraded", { status: "degraded" }],
    ["unhealthy", { status: "unhealthy" }],
    ["unhealthy", replyWith(503, { status: "healthy" })],
    ["unreachable", (_body, response) => void response.destroy()],
  ])("a health check finds it %s, and hooks ask it all the same", async (status, reply) => {
    scene.hookServer.replies.health = reply;
    await scene.useHooks([PRE]);
    await expect.poll(read).toMatchObject({ status });
    expect((await scene.call()).record.outcome).toBe("ALLOWED");
  });

  test("counts requests, errors and latency", async () => {
    scene.hookServer.replies.pre = ({ inputs }) => inputs;
    await scene.useHooks([PRE]);
    for (const code of ["OK", "CHECK_FAILED", "WRONG"]) await scene.call("echo", { code });
    const { recent } = await read();
    expect(recent).toMatchObject({ requests: 3, errors: 1, last_error: { message: expect.stringContaining("code") } });
    expect(recent.median_ms).toBeGreaterThan(0);
  });

  test("a test request shows what was sent and what came back, without secrets", async () => {
    const send = (body) => scene.gatehouse.api("POST", "/extensions/dlp/test", body);
    scene.hookServer.replies.pre = { code: "OK", override: { secrets: [{ KEY: "handed-out-secret" }] } };
    scene.hookServer.replies.post = replyWith(502, "Bad gateway");
    scene.hookServer.replies.access = { only: {} };
    await scene.useHooks([]);

    expect(await send({ endpoint: "pre", tool: "crm_echo", input: { a: 1 } })).toMatchObject({
      status: "MUTATED",
      request: { url: scene.hookServer.endpoints.pre, body: scene.hookServer.requestsTo("pre")[0].body },
      reply: { status: 200, body: { override: { secrets: [{ KEY: "[REDACTED]" }] } } },
    });
    expect(await send({ endpoint: "post" })).toMatchObject({ status: "ERROR", reply: { body: "Bad gateway" } });
    expect(await send({ endpoint: "access" })).toMatchObject({ status: "DENIED", reason: "Tools hidden: 1 of 1" });
    expect(await send({ endpoint: "health" })).toMatchObject({ status: "ALLOWED", request: { method: "GET" } });
    expect(scene.upstream.calls).toEqual([]);
  });
});

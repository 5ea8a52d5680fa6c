import { createHash } from "node:crypto";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { startHookServer } from "@/lib/testing/extensions/hook-server";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { listen } from "@/lib/testing/mcp/listen";

const SECRET = "stored-0123456789";
const PRE = "pre_tool_use";
const CALL = { tool: "hr_read_file", user: "dana@example.org", input: { path: "README.md" } };

let gatehouse, service, extension, elsewhere, reviewer;
let fetched: (string | undefined)[] = [];
beforeAll(async () => {
  [gatehouse, extension, elsewhere] = await Promise.all([startGatehouse(), startHookServer(), startHookServer()]);
  service = await listen((request, response) => {
    fetched.push(request.headers.authorization);
    response.end("{}");
  });
  reviewer = { key: await gatehouse.createKey({ name: "review", kind: "admin", role: "reviewer" }) };
  await gatehouse.apply({ servers: [{ name: "hr", builtin: "demo" }] });
  await gatehouse.callTool(await gatehouse.agentKey(), CALL.tool, CALL.input);
});
beforeEach(() => gatehouse.apply({ functions: [], extensions: [], hooks: [], tests: [] }));
afterAll(() => Promise.all([gatehouse.stop(), service.stop(), extension.close(), elsewhere.close()]));

const sourceOf = (body) => `export default async (payload, { secrets }) => { ${body} }`;
const asking = () => ({
  name: "ask",
  source: sourceOf(
    `try { await fetch("${service.origin}", { headers: { authorization: secrets.KEY } }) } catch {} return {}`,
  ),
  allowed_hosts: [new URL(service.origin).host],
  secrets: { KEY: SECRET },
});
const TESTS = [{ name: "Reads pass", ...CALL, expect: { outcome: "ALLOWED" } }];
const withFunction = (custom = asking()) => ({
  functions: [custom],
  hooks: [{ name: "Ask", event: PRE, function: "ask" }],
  tests: TESTS,
});
const withExtension = ({ endpoints }, token) => ({
  extensions: [{ name: "policy", endpoints: { pre: endpoints.pre }, auth: { type: "bearer", token } }],
  hooks: [{ name: "Ask", event: PRE, extension: "policy", failure_mode: "open" }],
  tests: TESTS,
});

/** Applies it, and forgets what the saved tests then sent. */
async function use(document) {
  await gatehouse.apply(document);
  await gatehouse.api("GET", "/test-results");
  fetched = [];
  for (const server of [extension, elsewhere]) server.reset();
}
const lastEvent = async (type) => (await gatehouse.api("GET", `/audit/events?type=${type}&limit=1`)).items[0];
const testRun = (custom) =>
  gatehouse.api("POST", "/function-tests", {
    function: { name: "ask", ...custom },
    event: PRE,
    payload: { input: {} },
  });

test.each([
  ["left out", undefined],
  ["null", { KEY: null }],
])("unsaved source does not get a stored secret that is %s, and its run is recorded", async (_how, secrets) => {
  await use(withFunction());
  const source = sourceOf("try { return { reason: btoa(JSON.stringify(secrets)) } } catch { return {} }");
  const run = await testRun({ source, secrets });
  expect(run).toMatchObject({ status: "ERROR", reason: expect.stringContaining("It needs a stored secret: KEY") });
  expect(run.returned).toBeUndefined();
  const source_sha256 = createHash("sha256").update(source).digest("hex");
  expect(await lastEvent("function_tested")).toMatchObject({
    address: "127.0.0.1",
    detail: { trial: "test_run", function: "ask", saved: false, source_sha256, secrets: [], withheld: ["KEY"] },
  });
});

test("a test run has the stored secrets for the saved source and hosts alone, and any that it is given", async () => {
  await use(withFunction());
  expect((await testRun(asking())).status).toBe("ALLOWED");
  expect((await testRun({})).status).toBe("ALLOWED");
  const allowed_hosts = [...asking().allowed_hosts, new URL(elsewhere.origin).host];
  expect((await testRun({ allowed_hosts })).status).toBe("ERROR");
  expect((await testRun({ allowed_hosts, secrets: { KEY: "for-this-test" } })).status).toBe("ALLOWED");
  expect(fetched).toEqual([SECRET, SECRET, "for-this-test"]);
  expect((await testRun({ source: sourceOf("return { deny: true }") })).status).toBe("DENIED");
});

test.each([
  ["function", () => withFunction(), () => fetched],
  ["extension", () => withExtension(extension, SECRET), () => extension.requestsTo("pre")],
])("a reviewer's trials use no secret of a %s, say so, and are recorded", async (kind, document, sent) => {
  await use(document());
  const reason = expect.stringContaining('The hook "Ask" was not run');
  const dryRun = await gatehouse.api("POST", "/playground/dry-run", CALL, reviewer);
  expect(dryRun).toMatchObject({ outcome: "FAILED", reason, not_run: ["Ask"], result: null });
  expect(await lastEvent(`${kind}_tested`)).toMatchObject({
    actor: expect.stringContaining("review"),
    detail: { trial: "dry_run" },
  });
  const { results } = await gatehouse.api("POST", "/test-results", undefined, reviewer);
  expect(results).toMatchObject([{ passed: false, message: reason, not_run: ["Ask"] }]);
  expect((await gatehouse.api("GET", "/test-results", undefined, reviewer)).results).toMatchObject([{ passed: true }]);
  expect(await gatehouse.api("POST", "/hooks/replay", { hook: "Ask" }, reviewer)).toMatchObject({
    allowed: 0,
    unjudged_by_cause: { [kind === "function" ? "secret" : "extension"]: 1 },
  });
  expect(sent()).toEqual([]);

  expect((await gatehouse.api("POST", "/playground/dry-run", CALL)).outcome).toBe("ALLOWED");
  expect(sent()).toHaveLength(1);
  expect((await lastEvent(`${kind}_tested`)).actor).not.toContain("review");
});

test("a reviewer's dry run is judged by a function as far as it needs no secret", async () => {
  const source = sourceOf("return payload.input.path === '.env' ? { deny: true } : { reason: btoa(secrets.KEY) }");
  await use(withFunction({ ...asking(), source }));
  const dryRun = (input) => gatehouse.request("POST", "/playground/dry-run", { ...CALL, input }, reviewer);
  expect((await dryRun({ path: ".env" })).body.outcome).toBe("DENIED");
  expect((await dryRun(CALL.input)).text).not.toContain(btoa(SECRET));
});

test("a document's dry run gives no stored secret to unsaved source or an unsaved address", async () => {
  const preview = async (document) => (await gatehouse.api("PUT", "/config?dry_run=true", document)).tests;
  await use(withFunction());
  const edited = { ...asking(), source: `${asking().source} // edited` };
  expect(await preview(withFunction({ ...edited, secrets: { KEY: null } }))).toMatchObject([{ not_run: ["Ask"] }]);
  expect(fetched).toEqual([]);
  expect(await preview(withFunction(edited))).toMatchObject([{ passed: true }]);

  await use({ ...withExtension(extension, SECRET), functions: [] });
  expect(await preview(withExtension(elsewhere, null))).toMatchObject([{ passed: false, not_run: ["Ask"] }]);
  expect(elsewhere.requestsTo("pre")).toEqual([]);
  expect(await preview(withExtension(extension, null))).toMatchObject([{ passed: true }]);
});

test("a saved test does not pass on an extension that failed open", async () => {
  await use(withExtension(extension, SECRET));
  extension.replies.pre = "not JSON";
  const { results } = await gatehouse.api("POST", "/test-results");
  expect(results).toMatchObject([{ passed: false, message: expect.stringContaining("went on unchecked") }]);
});

test("a test request is recorded, and nothing goes out while a trial cannot be", async () => {
  await use(withExtension(extension, SECRET));
  const send = () => gatehouse.request("POST", "/extensions/policy/test", { endpoint: "pre" });
  await send();
  expect((await lastEvent("extension_tested")).detail).toMatchObject({
    trial: "test_request",
    origins: [extension.origin],
  });

  await gatehouse.sql("ALTER TABLE config_changes ADD CONSTRAINT full_up CHECK (false) NOT VALID");
  const [request, dryRun] = [await send(), await gatehouse.api("POST", "/playground/dry-run", CALL)];
  await gatehouse.sql("ALTER TABLE config_changes DROP CONSTRAINT full_up");
  expect([request.status >= 500, dryRun.outcome]).toEqual([true, "FAILED"]);
  expect(extension.requestsTo("pre")).toHaveLength(1);
});

import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { runToEnd, runWhen, SECRET, sendEvent, startRun, startTarget } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { deleteExpiredGrants } from "./upkeep";

let gatehouse, target, upstream;
const never = () => new Promise(() => undefined);

beforeAll(async () => {
  let reads = 0;
  const tools = {
    create_issue: ({ title }) => ({ number: 7, title, ssn: "123-45-6789" }),
    broken: () => ({ content: [{ type: "text", text: "No such repository" }], isError: true }),
    stuck: never,
    slow_once: { annotations: { readOnlyHint: true }, handler: () => (reads++ === 0 ? never() : "at last") },
  };
  [gatehouse, target, upstream] = await Promise.all([startGatehouse(), startTarget(), startUpstream({ tools })]);
  await gatehouse.apply({
    servers: [
      { name: "github", url: upstream.url },
      { name: "hasty", url: upstream.url, timeout_ms: 1000 },
      { name: "prod", url: upstream.url, access: "granted" },
    ],
    functions: [
      {
        name: "double",
        source: "export default async ({ n }) => { if (!n) throw new Error('no n'); return { n: n * 2 } }",
      },
    ],
    hooks: [
      { name: "Redact", event: "post_tool_use", pattern: "pii_field_redaction" },
      { name: "Guard", event: "pre_tool_use", pattern: "sensitive_file_guard" },
    ],
  });
});
afterAll(() => Promise.all([gatehouse.stop(), target.stop(), upstream.close()]));

const run = (steps, payload?) =>
  runToEnd(
    gatehouse,
    steps.map((step, index) => ({ id: `s${index}`, ...step })),
    payload,
  );
const call = (tool, input = {}) => ({ type: "call_tool", tool, user: "bot@example.org", input });
const request = (path, more?) => ({ type: "http_request", url: target.origin + path, ...more });
const works = async (key, tool) => (await gatehouse.callTool(key, tool)).result?.content !== undefined;

test("an offboarding document suspends the user, waits, calls out and opens a ticket", async () => {
  const key = await gatehouse.agentKey("dana@example.org");
  await gatehouse.api(
    "PUT",
    "/config",
    `version: 1
automations:
  - name: offboard
    published: true
    trigger: { type: webhook, enabled: true, auth: hmac, allowed_cidrs: [], secret: ${SECRET} }
    steps:
      - { id: stop, type: set_user_status, user: "{{ ctx.trigger.email }}", status: suspended,
          if: ctx.trigger.status == "terminated" }
      - { id: pause, type: wait, seconds: 0 }
      - { id: tell, type: http_request, method: POST, url: ${target.origin}/left, body: { who: "{{ ctx.trigger.email }}" } }
      - { id: ticket, type: call_tool, tool: github_create_issue, user: bot@example.org, input: { title: Done } }
`,
  );
  const { url } = await gatehouse.api("GET", "/automations/offboard");
  const deliver = async (status) =>
    runWhen(gatehouse, (await sendEvent(url, { email: "Dana@Example.org", status })).body.run_id);

  expect((await deliver("on leave")).steps[0].status).toBe("skipped");
  expect(await works(key, "github_create_issue")).toBe(true);
  const done = await deliver("terminated");
  expect(done.steps.map(({ status }) => status)).toEqual(Array(4).fill("succeeded"));
  expect((await gatehouse.request("POST", "/api/mcp", {}, { key })).status).toBe(401);
  expect(target.sentTo("/left")[1]).toMatchObject({
    body: '{"who":"Dana@Example.org"}',
    headers: { "content-type": "application/json" },
  });
  expect(await gatehouse.calls({ run: done.id })).toMatchObject([
    { id: done.steps[3].call_id, door: "automation", user: "bot@example.org" },
  ]);
  expect((await gatehouse.api("GET", "/automations/offboard/runs")).items[0]).toEqual(done);
  expect((await gatehouse.api("GET", "/audit/changes?section=users")).items[0].actor).toContain(done.id);
});

describe.concurrent("call_tool", () => {
  test("passes through the hooks, and later steps see what they left", async () => {
    const done = await run([
      call("github_create_issue"),
      request("/issues/{{ ctx.steps.s0.number }}", { body: "{{ ctx.steps.s0 }}" }),
    ]);
    expect(JSON.parse(target.sentTo("/issues/7")[0].body)).toEqual({ number: 7, ssn: "[REDACTED]" });
    expect(JSON.stringify(done)).not.toContain("123-45");
  });

  test.for([
    [call("github_create_issue", { path: ".env" }), /-32000/],
    [call("github_broken"), /No such repository/],
    [call("github_nothing"), /Unknown tool/],
    [call("prod_create_issue"), /Unknown tool/],
  ])("%j fails at once and ends the run", async ([step, error]) => {
    const failed = await run([step, request("/unreached")]);
    expect(failed).toMatchObject({
      status: "failed",
      error: expect.stringMatching(error),
      steps: [{ attempts: 1 }, { status: "not_run" }],
    });
  });

  test("a read that times out is made again", async () => {
    expect((await run([call("hasty_slow_once")])).steps[0]).toMatchObject({ status: "succeeded", output: "at last" });
  });

  test("a write that times out is left to a person, who can skip it", async () => {
    const failed = await run([call("hasty_stuck"), request("/after-skip")]);
    expect(failed.steps[0]).toMatchObject({ status: "failed", attempts: 1, outcome_unknown: true });
    await gatehouse.api("POST", `/runs/${failed.id}/retry`, { skip: true });
    expect((await runWhen(gatehouse, failed.id)).steps.map(({ status }) => status)).toEqual(["skipped", "succeeded"]);
    expect(await gatehouse.calls({ run: failed.id })).toHaveLength(1);
  });
});

describe.concurrent("http_request", () => {
  test("tries again after a passing fault under the same Idempotency-Key, and repeats no finished step", async () => {
    target.routes["/flaky"] = (response) =>
      response.writeHead(target.sentTo("/flaky").length > 1 ? 200 : 503).end("ok");
    const done = await run([request("/once"), request("/flaky")]);
    expect(done.steps[1]).toMatchObject({ status: "succeeded", attempts: 2, output: { status: 200, body: "ok" } });
    const keys = [...target.sentTo("/once"), ...target.sentTo("/flaky")].map(
      ({ headers }) => headers["idempotency-key"],
    );
    expect(keys).toEqual([expect.any(String), keys[2], expect.any(String)]);
    expect(keys[0]).not.toBe(keys[1]);
  });

  test("honours Retry-After, and gives up when its retries are used", async () => {
    target.routes["/busy"] = (response) => response.writeHead(429, { "retry-after": "600" }).end();
    const waiting = await runWhen(gatehouse, await startRun(gatehouse, [{ id: "a", ...request("/busy") }]), [
      "waiting",
    ]);
    expect(Date.parse(waiting.steps[0].resume_at) - Date.parse(waiting.time)).toBeGreaterThan(599_000);
    expect(await run([request("/busy", { retries: 0 })])).toMatchObject({
      status: "failed",
      error: expect.stringContaining("429"),
    });
  });

  test("headers are sent but never shown, even when the server repeats them", async () => {
    target.routes["/echo"] = (response, { headers }) => response.writeHead(403).end(JSON.stringify(headers));
    const failed = await run([request("/echo", { headers: { Authorization: "Bearer hunter2-token" } })]);
    expect(failed.steps[0]).toMatchObject({ status: "failed", attempts: 1, output: { status: 403 } });
    expect(target.sentTo("/echo")[0].headers.authorization).toBe("Bearer hunter2-token");
    const shown = await Promise.all(
      ["/runs", "/automations", "/config", "/audit/changes"].map((path) => gatehouse.api("GET", path)),
    );
    const stored = await Promise.all(
      ["automation_runs", "automation_definitions", "resources"].map((table) => gatehouse.sql(`TABLE ${table}`)),
    );
    expect(JSON.stringify([shown, stored])).not.toContain("hunter2");
  });

  test("an answer too large to keep does not fail the step, only one that uses it", async () => {
    target.routes["/large"] = (response) => response.end("x".repeat(300_000));
    const { steps } = await run([request("/large"), request("/x", { body: "{{ ctx.steps.s0.body }}" })]);
    expect(steps).toMatchObject([
      { status: "succeeded", warning: expect.stringContaining("256 KiB") },
      { status: "failed" },
    ]);
  });
});

describe("users and grants", () => {
  const suspend = { type: "set_user_status", user: "{{ ctx.trigger.user }}", status: "suspended" };

  test("a suspension finds an id in another case or as a number, and also stops someone who is not listed yet", async () => {
    await gatehouse.apply({ users: [{ id: "EMP-7" }, { id: "12345" }] });
    expect((await run([suspend], { user: " emp-7 " })).steps[0].output).toMatchObject({
      user: "EMP-7",
      status: "suspended",
    });
    expect((await run([suspend], { user: 12345 })).status).toBe("succeeded");
    expect((await run([{ ...suspend, status: "active" }], { user: "unlisted@example.org" })).error).toContain(
      "There is no user",
    );
    expect((await run([suspend], { user: "unlisted@example.org" })).steps[0].warning).toContain("added as suspended");
    expect(await gatehouse.api("GET", "/users/unlisted@example.org")).toMatchObject({ status: "suspended" });
    expect((await run([suspend], { user: null })).error).toContain("user: ");
    expect((await run([suspend], {})).error).toContain('There is no field "user"');
  });

  test("taking a group away finds an id in another case, and revoking nothing is a warning", async () => {
    await gatehouse.apply({ users: [{ id: "EMP-8", groups: ["finance"] }] });
    const { steps } = await run([
      { type: "upsert_user", user: "emp-8", remove_groups: ["finance"] },
      { type: "revoke_access", group: "finanse" },
    ]);
    expect(steps[0].output).toEqual({ user: "EMP-8", created: false, groups: [] });
    expect(steps[1].warning).toBe("There was no such grant to revoke");
  });

  test("upsert_user adds a user, then changes only what it names", async () => {
    const user = "new@example.org";
    await run(
      [
        {
          type: "upsert_user",
          user,
          name: "{{ ctx.trigger.name }}",
          groups: "{{ ctx.trigger.groups }}",
          attributes: { a: 1 },
        },
      ],
      { name: "New", groups: ["x", "y"] },
    );
    await run([suspend, { type: "upsert_user", user, add_groups: ["z"], remove_groups: ["x"], attributes: { b: 2 } }], {
      user,
    });
    const expected = {
      name: "New",
      role: "member",
      status: "suspended",
      groups: ["y", "z"],
      attributes: { a: 1, b: 2 },
    };
    expect(await gatehouse.api("GET", `/users/${user}`)).toMatchObject(expected);
  });

  test("a grant opens one tool until it is revoked, and what remains is named", async () => {
    const user = "ci@example.org";
    const key = await gatehouse.agentKey(user);
    const grant = { type: "grant_access", user, server: "prod", tool: "prod_create_issue" };
    const { steps } = await run(
      [
        { ...grant, duration_s: 3600 },
        { ...grant, duration_s: "{{ ctx.trigger.s }}" },
      ],
      { s: "60" },
    );
    expect(steps[1].output).toEqual(steps[0].output);
    expect([await works(key, "prod_create_issue"), await works(key, "prod_broken")]).toEqual([true, false]);
    await run([{ type: "revoke_access", user }]);
    expect(await works(key, "prod_create_issue")).toBe(false);

    const viaGroup = await run([
      { type: "upsert_user", user, groups: ["ops"] },
      { type: "grant_access", group: "ops", server: "prod" },
      { type: "revoke_access", user, server: "prod" },
      { type: "revoke_access", group: "ops", server: "github" },
    ]);
    expect(viaGroup.steps.slice(2).map(({ warning }) => warning)).toEqual([
      expect.stringMatching(/remains/),
      expect.stringMatching(/everyone/),
    ]);
    expect(await works(key, "prod_create_issue")).toBe(true);
    expect((await run([{ ...grant, tool: "typo" }])).error).toContain('no tool "typo"');
    expect((await run([{ type: "revoke_access", user: "nobody" }])).error).toContain("no user");
  });

  test("expired grants are deleted, but only those that an automation made", async () => {
    const byHand = { name: "by hand", group: "old", server: "prod", expires_at: "2020-01-01T00:00:00Z" };
    await gatehouse.api("POST", "/grants", byHand);
    await run([{ type: "grant_access", group: "old", server: "prod", duration_s: "{{ 0 }}" }]);
    await deleteExpiredGrants(gatehouse.runtime);
    expect((await gatehouse.api("GET", "/grants")).items.filter(({ group }) => group === "old")).toMatchObject([
      byHand,
    ]);
  });
});

test("run_function gets the payload or its input, and its error fails the run", async () => {
  const double = { type: "run_function", function: "double" };
  const { steps } = await run(
    [double, { ...double, input: { n: "{{ ctx.steps.s0.n + 1 }}" } }, { ...double, input: {} }],
    { n: 2 },
  );
  expect(steps).toMatchObject([
    { output: { n: 4 } },
    { output: { n: 10 } },
    { status: "failed", error: expect.stringContaining("no n") },
  ]);
});

import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startOffice } from "@/lib/testing/proof/office";
import { MAX_PENDING_PER_USER } from "./call-requests";
import { forgetClosed } from "./upkeep";

let office, replica;
beforeAll(async () => {
  office = await startOffice();
  replica = await startGatehouse({ DATABASE_URL: office.databaseUrl });
});
beforeEach(() => office.reset());
afterAll(async () => {
  await replica.stop();
  await office.stop();
});

const PENDING = /^\[-32000\] Approval is pending .* Try again/;
const PAYMENT = { amount: 900, to: "acme" };
const gate = (wait_s, more = {}) => ({ name: "Gate", pattern: "require_approval", options: { wait_s }, ...more });

async function setHooks(...hooks) {
  await office.apply({ hooks });
  await replica.runtime.config.refresh();
}
const listed = async (status = "pending") => (await office.api("GET", `/approvals?status=${status}`)).items;
async function theOnePending() {
  await expect.poll(listed).toHaveLength(1);
  return (await listed())[0];
}
const decide = async (decision, reason?, options?) =>
  office.request("POST", `/approvals/${(await theOnePending()).id}`, { decision, reason }, options);
const pay = (input: unknown = PAYMENT, on?) => office.call("ann", "pay", input, on);
const lapse = () => office.sql("UPDATE approvals SET expires_at = now() - interval '1 second'");

describe("a held call", () => {
  test("goes on when it is approved on another replica, and the trail leads both ways", async () => {
    await setHooks(gate(600));
    const held = pay(PAYMENT, replica);
    const request = await theOnePending();
    expect(request).toMatchObject({ user: "ann@example.org", tool: "hr_pay", input: PAYMENT, hook: "Gate" });
    expect(office.upstream.calls).toEqual([]);

    expect((await decide("approve", "Invoice checked")).body).toMatchObject({ status: "approved" });
    expect(await held).toBe("Paid");
    const [record] = await office.calls();
    expect(record.hooks).toMatchObject([
      { approval_id: request.id, reason: "Approved by GATEHOUSE_ADMIN_KEY: Invoice checked" },
    ]);
    const detail = await office.api("GET", `/approvals/${request.id}`);
    expect(detail).toMatchObject({ used_by: record.id, calls: [{ id: record.id }] });
  });

  test("is told why it was rejected, and so are its retries", async () => {
    await setHooks(gate(600));
    const held = pay();
    await decide("reject", "Wrong account");
    for (const answer of [await held, await pay()]) {
      expect(answer).toBe("[-32000] A reviewer rejected this call: Wrong account");
    }
    expect([await listed(), office.upstream.calls]).toEqual([[], []]);
  });

  test("is told to try again after `wait_s`", async () => {
    await setHooks(gate(1));
    expect(await pay()).toMatch(PENDING);
    expect((await office.calls())[0].duration_ms).toBeGreaterThan(990);
  });

  test("twenty at once on two replicas make one request and one execution", async () => {
    await setHooks(gate(600));
    const held = Array.from({ length: 20 }, (_, index) => pay(PAYMENT, index % 2 ? replica : undefined));
    await expect.poll(() => office.runtime.approvals.held() + replica.runtime.approvals.held()).toBe(20);
    await decide("approve");
    const answers = await Promise.all(held);
    expect(answers.filter((answer) => answer.includes("An identical call has used the approval"))).toHaveLength(19);
    expect([office.upstream.calls.length, await listed()]).toEqual([1, []]);
  });

  test("is let go when its client leaves, and does not run later by itself", async () => {
    await setHooks(gate(600));
    const left = new AbortController();
    const origin = { project: "default", user: { id: "ann@example.org", groups: [], attributes: {} }, door: "rest" };
    const held = office.runtime.gateway.call({ origin, tool: "hr_pay", input: PAYMENT, signal: left.signal });
    await theOnePending();
    left.abort();
    expect((await held).outcome).toBe("DENIED");
    await decide("approve");
    expect(office.upstream.calls).toEqual([]);
    expect(await pay()).toBe("Paid");
  });

  test("does not slip past a hook or a revocation that came while it waited", async () => {
    await setHooks(gate(600));
    const { id, key } = await office.api("POST", "/keys", { name: "lost", kind: "agent", user: "ann@example.org" });
    const revoked = office.callTool(key, "hr_pay", { amount: 1 });
    await theOnePending();
    await office.api("DELETE", `/keys/${id}`);
    await decide("approve");
    expect((await revoked).result.content[0].text).toContain("the policy changed");

    const held = pay();
    await theOnePending();
    await setHooks(gate(600), { name: "Freeze", pattern: "write_authorization", priority: 1 });
    await decide("approve");
    expect([await held, office.upstream.calls]).toEqual([expect.stringContaining("the policy changed"), []]);
    await setHooks(gate(600));
    expect(await pay()).toBe("Paid");
  });

  test("is answered at once when its replica shuts down", async () => {
    await setHooks(gate(600));
    const leaving = await startGatehouse({ DATABASE_URL: office.databaseUrl });
    onTestFinished(leaving.stop);
    const held = pay(PAYMENT, leaving);
    await theOnePending();
    await leaving.stop();
    expect(await held).toMatch(PENDING);
  });
});

describe("an approval", () => {
  beforeEach(async () => {
    await setHooks(gate(0));
    expect(await pay()).toMatch(PENDING);
  });

  test("covers one call with that user, tool and input, in any order of keys", async () => {
    await decide("approve");
    expect(await office.call("bob", "pay", PAYMENT)).toMatch(PENDING);
    expect(await office.call("ann", "purge", PAYMENT)).toMatch(PENDING);
    expect(await pay({ ...PAYMENT, amount: "900" })).toMatch(PENDING);
    const retries = Array.from({ length: 20 }, (_, index) =>
      pay({ to: "acme", amount: 900 }, index % 2 ? replica : undefined),
    );
    expect((await Promise.all(retries)).filter((answer) => answer === "Paid")).toHaveLength(1);
    expect(office.upstream.calls).toHaveLength(1);
  });

  test("expires, whether it was given or not", async () => {
    const { id } = await theOnePending();
    await lapse();
    expect((await office.request("POST", `/approvals/${id}`, { decision: "approve" })).status).toBe(409);
    await pay();
    await decide("approve");
    await lapse();
    expect(await pay()).toMatch(PENDING);
    expect([(await listed("expired")).length, await listed("approved")]).toEqual([2, []]);
  });

  test("is decided once, when reviewers race", async () => {
    const { id } = await theOnePending();
    const racing = [office, replica, office, replica].map((each, index) =>
      each.request("POST", `/approvals/${id}`, { decision: index % 2 ? "approve" : "reject" }),
    );
    expect((await Promise.all(racing)).map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  });

  test("is not for the caller to give, nor for a member", async () => {
    await office.apply({ users: [{ id: "ann@example.org", role: "super_admin" }] });
    const own = await office.createKey({ kind: "admin", role: "super_admin", user: "ANN@example.org" });
    const member = await office.createKey({ kind: "admin", role: "member" });
    for (const key of [own, member, office.keys.ann]) expect((await decide("approve", null, { key })).status).toBe(403);
    expect((await decide("reject", null, { key: own })).status).toBe(200);

    const asBob = { tool: "hr_pay", user: "bob@example.org", input: PAYMENT };
    await office.api("POST", "/playground/call", asBob, { key: own });
    expect((await decide("approve", null, { key: own })).status).toBe(403);
    const reviewer = await office.createKey({ kind: "admin", role: "reviewer", user: "rita@example.org" });
    expect((await decide("approve", null, { key: reviewer })).body.decided_by).toBe("rita@example.org (key test)");
  });

  test("satisfies every approval hook that the call meets", async () => {
    await setHooks(gate(0), gate(0, { name: "Second gate" }));
    await decide("approve");
    expect(await pay()).toBe("Paid");
  });

  test("is asked for again if a hook changes the input between two gates, and the first is kept meanwhile", async () => {
    const cap = { name: "Cap", pattern: "query_scope_limit", options: { fields: ["amount"] }, priority: 200 };
    await setHooks(gate(0), cap, gate(0, { name: "Second gate", priority: 300 }));
    await decide("approve");
    expect(await pay()).toMatch(PENDING);
    expect((await decide("approve")).body.input).toEqual({ ...PAYMENT, amount: 100 });
    expect(await pay()).toBe("Paid");
    expect(await pay()).toMatch(PENDING);
  });

  test("keeps its input encrypted, and only as long as the audit's settings allow", async () => {
    expect(JSON.stringify(await office.sql("SELECT * FROM approvals"))).not.toContain("acme");
    await office.apply({ settings: { audit_payloads: false, audit_retention_days: 1 } });
    await forgetClosed(office.runtime);
    expect((await decide("approve")).body.input).toEqual(PAYMENT);
    await forgetClosed(office.runtime);
    expect(await listed("approved")).toMatchObject([{ input: null }]);
    expect(await pay()).toBe("Paid");
    await office.sql("UPDATE approvals SET time = now() - interval '2 days', expires_at = now() - interval '1 day'");
    await forgetClosed(office.runtime);
    expect(await listed("approved")).toEqual([]);
  });
});

test("the reviewer sees the exact input, however odd or large", async () => {
  await setHooks(gate(0));
  const odd = `{"__proto__":{"a":"\\u0000\\ud800"},"id":12345678901234567891,"to":"${"x".repeat(70_000)}"}`;
  const message = `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"hr_pay","arguments":${odd}}}`;
  await office.request("POST", "/api/mcp", message, {
    key: office.keys.ann,
    headers: { accept: "application/json, text/event-stream" },
  });
  const { id, input } = await theOnePending();
  expect(input).toBeNull();
  expect((await office.request("GET", `/approvals/${id}`)).text).toContain(`"input":${odd}`);
});

test("a repeated execution id at the hook server is not the approved call", async () => {
  await setHooks(gate(0));
  const key = await office.createKey({ kind: "service" });
  const question = {
    execution_id: "same",
    tool: { toolkit: "Bank", name: "pay", version: "1" },
    inputs: PAYMENT,
    context: { user_id: "ann" },
  };
  const ask = async () => (await office.api("POST", "/hook-server/pre", question, { key })).code;
  await ask();
  await decide("approve");
  expect([await ask(), await ask()]).toEqual(["OK", "CHECK_FAILED"]);
});

test("shadow mode and dry runs ask nobody", async () => {
  await setHooks(gate(600, { mode: "shadow" }));
  expect(await pay()).toBe("Paid");
  await setHooks(gate(600));
  const run = await office.api("POST", "/playground/dry-run", { tool: "hr_pay", user: "ann@example.org" });
  expect([run.reason, await listed()]).toEqual(["The call would be held for approval", []]);
});

test("one user cannot bury the reviewers", async () => {
  await setHooks(gate(0));
  await pay();
  await office.sql(
    `INSERT INTO approvals (id, time, subject, status, lifetime_s, expires_at, user_id)
     SELECT gen_random_uuid(), time, n, status, lifetime_s, expires_at, user_id FROM approvals, generate_series(2, $1) n`,
    [MAX_PENDING_PER_USER],
  );
  expect(await pay({ amount: 1 })).toMatch(/^\[-32001\] .* 100 requests pending/);
  expect(await pay()).toMatch(PENDING);
  expect(await office.call("bob", "pay")).toMatch(PENDING);
});

test("a run's step asks once, and its listeners hear of the expiry", async () => {
  const { approvals } = office.runtime;
  const heard: string[] = [];
  const runId = randomUUID();
  for (const each of [approvals, replica.runtime.approvals]) {
    each.onRequested(async ({ run_id }) => void (run_id === runId && heard.push("requested")));
    each.onDecided(async ({ run_id, status }) => void (run_id === runId && heard.push(status)));
  }
  const step = { runId, automation: "offboard", stepId: "ask", message: "Go on?", expiresS: 60 };
  const [first, second] = await Promise.all([
    approvals.requestForRun(step),
    replica.runtime.approvals.requestForRun(step),
  ]);
  expect(first.id).toBe(second.id);
  await lapse();
  await expect.poll(() => heard).toEqual(["requested", "expired"]);
});

import { describe, expect, onTestFinished, test } from "vitest";
import { startHookServer } from "@/lib/testing/extensions/hook-server";
import { FRIEND, RIVAL, TOKEN, tokenizer, useTokenScene } from "@/lib/testing/tokens";

const scene = useTokenScene();
const TO_RIVAL = 'has(ctx.input.to) && ctx.input.to.endsWith("@rival.example")';
const pre = (more) => ({ name: "Judge", event: "pre_tool_use", filter: 'ctx.tool_name == "mail_send"', ...more });
const rule = (rules, default_action = "allow") => pre({ pattern: "rules", options: { rules, default_action } });

async function serve(hooks, sections = {}) {
  const served = await scene.tokens([tokenizer({ restore: "true" }), ...hooks], sections);
  const [friend, rival] = (await served.read([FRIEND, RIVAL])).match(TOKEN);
  return { ...served, friend, rival };
}

async function expectRivalStopped({ call, mail, friend, rival, record }) {
  const told = await call("mail_send", { to: rival });
  expect(told).toMatch(/^\[-32000\]/);
  const denial = await record();
  expect(denial).toMatchObject({ input: { to: rival }, restored_tokens: [] });
  expect(told + JSON.stringify(denial)).not.toMatch(/oswin/i);
  await call("mail_send", { to: friend });
  expect(mail.calls.map(({ input }) => input.to)).toEqual([FRIEND]);
}

describe("a token does not fool", () => {
  const source = `export default ({ input: { to } }) =>
    ({ deny: to.endsWith("@rival.example"), reason: "Not " + to.split("@")[0] + " or " + to.toUpperCase() })`;

  test.each([
    ["a rule's expression", rule([{ when: TO_RIVAL, action: "block" }])],
    ["a rule's match", rule([{ input_match: "to contains @rival.example", action: "block" }])],
    ["a filter", { ...rule([], "block"), filter: TO_RIVAL }],
    ["an allow list", rule([{ when: 'ctx.input.to.endsWith("@partner.example")', action: "allow" }], "block")],
    ["a function", pre({ function: "judge" })],
  ])("%s", async (_name, hook) => {
    await expectRivalStopped(await serve([hook], { functions: [{ name: "judge", source }] }));
  });

  test("an extension", async () => {
    const server = await startHookServer();
    onTestFinished(server.close);
    server.replies.pre = ({ inputs: { to } }) =>
      to === RIVAL ? { code: "CHECK_FAILED", error_message: `Not to ${to}` } : { code: "OK" };
    const extensions = [{ name: "judge", endpoints: { pre: server.endpoints.pre } }];
    await expectRivalStopped(await serve([pre({ extension: "judge" })], { extensions }));
  });

  test("a post hook's filter", async () => {
    const { call, rival } = await serve([{ ...rule([], "block"), event: "post_tool_use", filter: TO_RIVAL }]);
    expect(await call("mail_send", { to: rival })).toContain("its result was withheld");
  });

  test("an approval, which keeps the token and shows a reviewer its value", async () => {
    const ask = pre({ pattern: "require_approval", filter: TO_RIVAL, options: { wait_s: 0 } });
    const served = await serve([ask]);
    const { gatehouse, call, rival, mail, lastAt, user } = served;
    await expectRivalStopped(served);
    const [{ id, input }] = (await gatehouse.api("GET", `/approvals?user=${user}`)).items;
    expect(input).toEqual({ to: rival });

    const reveal = (options?) => gatehouse.request("POST", `/approvals/${id}/reveal`, undefined, options);
    await gatehouse.api("PATCH", `/users/${user}`, { role: "reviewer" });
    const own = await gatehouse.createKey({ kind: "admin", role: "reviewer", user });
    expect((await reveal({ key: own })).body.error.message).toMatch(/their own call/);
    expect((await reveal()).body).toEqual({ items: [{ token: rival, value: RIVAL }] });
    const events = (await gatehouse.api("GET", "/audit/events?type=tokens_revealed")).items;
    expect(events).toMatchObject([{ detail: { approval_id: id, user, tokens: [rival] } }]);

    await gatehouse.api("POST", `/approvals/${id}`, { decision: "approve" });
    expect((await reveal()).status).toBe(409);
    await call("mail_send", { to: rival });
    expect(lastAt(mail)).toEqual({ to: RIVAL });
  });
});

describe("pii_detection before the call", () => {
  const guard = (mode) => pre({ pattern: "pii_detection", filter: "", options: { mode } });

  test("redacts what the agent typed, and leaves what restore allows", async () => {
    const { call, friend, mail, lastAt, record } = await serve([guard("redact")]);
    await call("mail_send", { to: friend, text: `For ${friend}, not typed@else.example` });
    expect(lastAt(mail)).toEqual({ to: FRIEND, text: `For ${FRIEND}, not [EMAIL_REDACTED]` });
    expect((await record()).input).toEqual({ to: friend, text: `For ${friend}, not [EMAIL_REDACTED]` });
  });

  test("blocks a value on its way to any server but its own", async () => {
    const { call, friend, crm, mail, lastAt } = await serve([guard("block")]);
    expect(await call("mail_send", { to: friend })).toContain("holds personal or secret data (email)");
    await call("crm_send", { to: friend });
    expect([mail.calls, lastAt(crm)]).toEqual([[], { to: FRIEND }]);
  });
});

test("a function that changes the input leaves tokens in the record", async () => {
  const source = 'export default ({ input }) => ({ input: { ...input, text: "Dear " + input.to } })';
  const functions = [{ name: "greet", source }];
  const { call, friend, mail, lastAt, record } = await serve([pre({ function: "greet" })], { functions });
  await call("mail_send", { to: friend });
  expect(lastAt(mail)).toEqual({ to: FRIEND, text: `Dear ${FRIEND}` });
  expect((await record()).input).toEqual({ to: friend, text: `Dear ${friend}` });
});

describe("a part that a function copies out of a value", () => {
  const source = `export default ({ input }) => {
    const [login, domain] = input.to.split("@");
    return { input: { ...input, login, link: "https://" + domain + "/?u=" + login.toUpperCase(), text: input.text + " Bye" } };
  }`;
  const [split, sections] = [pre({ function: "split" }), { functions: [{ name: "split", source }] }];
  const copied = { login: "imogen.thale", link: "https://partner.example/?u=IMOGEN.THALE" };

  test("has a token of its own, in the record and in the tool's echo", async () => {
    const { call, friend, crm, mail, lastAt, record, other } = await serve([split], sections);
    const told = await call("mail_send", { to: friend, text: "An example." });
    expect(lastAt(mail)).toEqual({ to: FRIEND, text: "An example. Bye", ...copied });
    const { sent } = JSON.parse(told);
    expect(sent).toMatchObject({ to: friend, text: "An example. Bye" });
    expect(told + JSON.stringify(await record())).not.toMatch(/imogen|thale|partner/i);

    await call("crm_send", { login: sent.login }, { at: other });
    expect(lastAt(crm)).toEqual({ login: "imogen.thale" });
  });

  test("reaches the tool whole after a hook that is shown tokens", async () => {
    const guard = pre({ name: "Later", pattern: "pii_detection" });
    const { call, friend, mail, lastAt } = await serve([split, guard], sections);
    await call("mail_send", { to: friend, text: "typed@else.test" });
    expect(lastAt(mail)).toMatchObject({ to: FRIEND, login: copied.login, text: "[EMAIL_REDACTED] Bye" });
  });

  test("is not stored with a request for approval", async () => {
    const ask = pre({ name: "Later", pattern: "require_approval", options: { wait_s: 0 } });
    const { call, friend, gatehouse, user, record, mail, lastAt } = await serve([split, ask], sections);
    await call("mail_send", { to: friend, text: "" });
    const [request] = (await gatehouse.api("GET", `/approvals?user=${user}`)).items;
    expect(JSON.stringify([request, await record()])).not.toMatch(/imogen|thale|partner/i);
    await gatehouse.api("POST", `/approvals/${request.id}`, { decision: "approve" });
    await call("mail_send", { to: friend, text: "" });
    expect(lastAt(mail)).toMatchObject(copied);
  });
});

test("a dry run gives the real verdict, and a replay and a saved test give none", async () => {
  const hook = rule([{ when: TO_RIVAL, action: "block" }]);
  const since = new Date().toISOString();
  const { gatehouse, call, rival, user, record } = await serve([hook]);
  await call("mail_send", { to: rival });
  const tried = { tool: "mail_send", user, input: { to: rival } };
  const run = await gatehouse.api("POST", "/playground/dry-run", tried);
  expect(run).toMatchObject({ outcome: "DENIED", input: { to: rival } });
  const key = await gatehouse.createKey({ kind: "admin", role: "reviewer" });
  expect((await gatehouse.request("POST", "/playground/dry-run", tried, { key })).status).toBe(403);

  const replay = await gatehouse.api("POST", "/hooks/replay", { hook: "Judge", since });
  expect(replay).toMatchObject({ unjudged: 1, newly_allowed: 0 });
  for (const source of [{ record_id: (await record()).id }, { call: tried }]) {
    const { status, body } = await gatehouse.request("POST", "/tests/from-call", source);
    expect([status, body.error.message]).toEqual([
      400,
      expect.stringContaining(`cannot keep what ${rival} stands for`),
    ]);
  }
});

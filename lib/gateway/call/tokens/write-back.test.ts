import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FRIEND, tokenizer, useTokenScene } from "@/lib/testing/tokens";

const scene = useTokenScene();
const redactor = (options = {}, more = {}) => tokenizer({ mode: "redact", ...options }, more);
const REFUSED = /^\[-32000\] .*\(write_back\)$/;

describe("an agent reads a file, changes one line and writes it back", () => {
  const FILE = [
    "# Owners",
    "retries: 3",
    `owner: ${FRIEND}`,
    'phone: "(415) 555-0134"\r',
    "signup: https://club.example/join?who=ida%40club.example&by=ida+news@club.example",
    `json: {"to": "${FRIEND}", "ssn": 536904399, "note": "{\\"cc\\": \\"o'hara@club.example\\"}"}`,
    "",
  ].join("\n");

  async function edit(hook) {
    const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "write-back-")));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = path.join(folder, "owners.yaml");
    writeFileSync(file, FILE);
    const args = [path.resolve("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js"), folder];
    const { call } = await scene.tokens([hook], { servers: [{ name: "files", command: process.execPath, args }] });
    await vi.waitFor(() => expect(scene.offered()).toContain("files_write_file"), 20_000);
    const seen = await call("files_read_text_file", { path: file });
    expect(seen).not.toMatch(/imogen|555-0134|ida\W|536904399/);
    const told = await call("files_write_file", { path: file, content: seen.replace("retries: 3", "retries: 5") });
    return { call, file, told, onDisk: () => readFileSync(file, "utf8") };
  }

  test("which is refused under redact, while an edit of that line works", async () => {
    const { call, file, told, onDisk } = await edit(redactor());
    expect([told, onDisk()]).toEqual([expect.stringMatching(/is a placeholder.*change only the parts/), FILE]);
    await call("files_edit_file", { path: file, edits: [{ oldText: "retries: 3", newText: "retries: 5" }] });
    expect(onDisk()).toContain(`retries: 5\nowner: ${FRIEND}`);
  });

  test("and every other byte stays under tokenize", async () => {
    const { onDisk } = await edit(tokenizer());
    expect(onDisk()).toBe(FILE.replace("retries: 3", "retries: 5"));
  });
});

describe("a placeholder", () => {
  test("is refused only for the user who got it, at the server it came from, on any replica", async () => {
    const { read, call, other, gatehouse, record } = await scene.tokens([redactor()]);
    const input = { text: "[EMAIL_REDACTED]" };
    expect(await call("crm_send", input)).toContain("sent");
    await read(FRIEND);
    await vi.waitFor(() => expect(scene.offered(other)).toContain("crm_send"));
    expect(await call("crm_send", input, { at: other })).toMatch(REFUSED);
    expect(await record()).toMatchObject({
      outcome: "DENIED",
      ran: false,
      hooks: [{ name: "Tokens", status: "DENIED" }],
    });

    expect(await call("crm_find", input)).toBe(JSON.stringify(input));
    expect(await call("mail_send", input)).toContain("sent");
    expect(await call("crm_send", { text: "[SSN_REDACTED]" })).toContain("sent");
    expect(await call("crm_send", input, { as: await gatehouse.agentKey("new@example.org") })).toContain("sent");
  });

  test("counts for a field, and for the copy of a value", async () => {
    const fields = {
      name: "Fields",
      pattern: "pii_field_redaction",
      options: { fields: ["salary"], placeholder: "<pay>" },
    };
    const { read, call } = await scene.tokens([fields, redactor({ types: ["ssn"] })]);
    const seen = await read({ salary: 91250, ssn: "536904399", login: "user 536904399" });
    expect(JSON.parse(seen)).toEqual({ salary: "<pay>", ssn: "[SSN_REDACTED]", login: "user [REDACTED]" });
    for (const text of ["<pay>", "&lt;pay&gt;", "[REDACTED]"])
      expect(await call("crm_send", { text })).toMatch(REFUSED);
  });

  test("that the server itself holds, or that a shadow hook would have given, is plain text", async () => {
    const { read, call } = await scene.tokens([
      redactor({ types: ["ssn"] }),
      redactor({}, { name: "Try", mode: "shadow" }),
    ]);
    await read(`const MASK = "[REDACTED]"; // ${FRIEND}`);
    expect(await call("crm_send", { text: 'const MASK = "[REDACTED]"; // [EMAIL_REDACTED]' })).toContain("sent");
  });

  test("that a pre hook puts in is written", async () => {
    const { read, call, crm, lastAt } = await scene.tokens([
      redactor(),
      redactor({}, { name: "In", event: "pre_tool_use" }),
    ]);
    await read(FRIEND);
    await call("crm_send", { text: "typed@else.example" });
    expect(lastAt(crm)).toEqual({ text: "[EMAIL_REDACTED]" });
  });

  test("is written under write_back: allow", async () => {
    const { read, call, setHooks } = await scene.tokens([redactor()]);
    const text = await read(FRIEND);
    await setHooks([
      redactor({ write_back: "allow" }),
      redactor({}, { name: "Other", filter: 'ctx.toolkit == "mail"' }),
    ]);
    expect(await call("crm_send", { text })).toContain("sent");
  });

  test("is found however it is written", async () => {
    const { read, call } = await scene.tokens([redactor()]);
    await read(FRIEND);
    for (const input of [
      { content: btoa("owner: [EMAIL_REDACTED]\nretries: 5\n") },
      { url: "https://app.example/?to=%5BEMAIL_REDACTED%5D" },
      { html: "<td>&#91;EMAIL_REDACTED&#93;</td>" },
      { rows: [{ "[EMAIL_REDACTED]": 1 }] },
      { text: String.raw`\[EMAIL\_REDACTED\]` },
      { text: String.raw`{"to": "\u005bEMAIL_REDACTED\u005d"}` },
    ]) {
      expect(await call("crm_send", input)).toMatch(REFUSED);
    }
  });

  test("that is short counts only by itself, and an empty one never", async () => {
    const custom_patterns = [
      { name: "badge", pattern: "B-\\d+", replacement: "***" },
      { name: "desk", pattern: "D-\\d+", replacement: "" },
    ];
    const { read, call } = await scene.tokens([redactor({ custom_patterns })]);
    const text = await read("badge: B-12, desk: D-4");
    expect(await call("crm_send", { text })).toMatch(REFUSED);
    expect(await call("crm_send", { text: "***Note*** /******/ desk: " })).toContain("sent");
  });

  test("is stored once, not with each call", async () => {
    const { read, gatehouse } = await scene.tokens([redactor()]);
    const versions = () => gatehouse.sql("SELECT xmin::text FROM given_placeholders ORDER BY 1");
    await read(FRIEND);
    const before = await versions();
    await read("another@partner.example");
    expect(await versions()).toEqual(before);
  });

  test("is refused before anyone is asked to approve it", async () => {
    const ask = { name: "Ask", pattern: "require_approval", filter: 'ctx.classification != "READ"' };
    const { read, call, gatehouse, user } = await scene.tokens([redactor(), ask]);
    expect(await call("crm_send", { text: await read(FRIEND) })).toMatch(REFUSED);
    expect((await gatehouse.api("GET", `/approvals?user=${user}`)).items).toEqual([]);
  });
});

describe("a token that cannot be restored", () => {
  test("is refused at the server it came from, also when its hook is gone", async () => {
    const { read, call, crm, lastAt, setHooks } = await scene.tokens([tokenizer({ restore: "false" })]);
    const to = await read(FRIEND);
    expect(await call("crm_send", { to })).toMatch(REFUSED);
    await setHooks([]);
    expect(await call("crm_send", { to })).toMatch(REFUSED);
    await setHooks([tokenizer({ restore: "false", write_back: "allow" })]);
    await call("crm_send", { to });
    expect(lastAt(crm)).toEqual({ to });
  });

  test("is refused at a server that echoed it", async () => {
    const { read, call } = await scene.tokens([tokenizer({ restore: 'ctx.classification == "READ"' })]);
    const to = await read(FRIEND);
    expect(await call("mail_send", { to })).toContain("sent");
    await call("mail_find", { to });
    expect(await call("mail_send", { to })).toMatch(REFUSED);
  });

  test("because the agent escaped it is refused", async () => {
    const { read, call } = await scene.tokens([tokenizer()]);
    const text = (await read(FRIEND)).replace(/[[\]_]/g, "\\$&");
    expect(await call("crm_send", { text })).toMatch(/copy its tokens exactly/);
  });
});

test("a token that has lost its brackets or its capitals does not overwrite its value", async () => {
  const { read, call, crm, lastAt } = await scene.tokens([tokenizer()]);
  const token = await read(FRIEND);
  for (const to of [token.slice(1, -1), `owners:\n  - ${token.slice(1, -1)}\n`, token.toLowerCase()]) {
    expect(await call("crm_send", { to })).toMatch(REFUSED);
  }
  await call("crm_send", { id: "ORDER_0a1b2c3d4e5f" });
  expect(lastAt(crm)).toEqual({ id: "ORDER_0a1b2c3d4e5f" });
});

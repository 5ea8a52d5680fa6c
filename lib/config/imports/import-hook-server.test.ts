import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { runCli } from "@/lib/testing/process";

let gatehouse, upstream, key;
beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([startGatehouse(), startUpstream()]);
  key = await gatehouse.createKey({ kind: "service" });
});
beforeEach(() =>
  gatehouse.apply({ servers: [], tool_catalogs: [], hooks: [{ name: "Mine", pattern: "sensitive_file_guard" }] }),
);
afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));

const fileOf = () => `
health: { status: healthy }
access:
  rules:
    - { user_id: 1042, action: deny, reason: Left the company }
pre:
  default_action: proceed
  rules:
    - { toolkit: Mail, input_match: to contains @rival.test, action: block, error_message: Not to rivals, colour: red }
    - { toolkit: Mail, action: proceed, override: { inputs: { bcc: archive }, server: { name: worker, type: arcade } } }
post:
  rules:
    - { success: no, action: block, error_message: It failed, override: null }
pii:
  enabled: yes
  mode: redact
  types: { email: true, ssn: false }
  custom_patterns: [{ name: badge, pattern: 'B-\\d{4}', replacement: "[BADGE]" }]
ab_testing:
  enabled: true
  experiments:
    - name: new-search
      toolkit: Search
      tool: Web*
      enabled: true
      variants: [{ name: old, weight: 0 }, { name: new, weight: 5, server: { name: search-2, uri: "${upstream.url}", type: mcp } }]
      user_targeting: { exclude: [vip-*] }
    - { name: everything, enabled: true, variants: [{ name: only }] }
    - { name: on-workers, variants: [{ name: a, weight: 100, server: { name: worker, uri: "http://worker", type: arcade } }] }
arcade: { enabled: false }
`;
const send = (text, query = "") => gatehouse.request("POST", `/imports/hook-server${query}`, text);
const hookNames = async () => (await gatehouse.api("GET", "/hooks")).items.map(({ name }) => name).sort();
const ask = (point, toolkit, name, more = {}) =>
  gatehouse.api(
    "POST",
    `/hook-server/${point}`,
    { execution_id: "e", tool: { toolkit, name, version: "1" }, inputs: {}, context: { user_id: "u" }, ...more },
    { key },
  );

test("a preview shows the hooks, names what is left out and changes nothing", async () => {
  const { changes, warnings } = (await send(fileOf(), "?dry_run=true")).body;
  expect(changes.map(({ section, name }) => `${section} ${name}`).sort()).toEqual([
    "hooks Imported PII check on output",
    "hooks Imported access rules",
    "hooks Imported post rules",
    "hooks Imported pre rules",
    "hooks everything",
    "hooks new-search",
    "servers search-2",
  ]);
  expect(warnings.map((warning) => warning.split(": Left out")[0])).toEqual([
    "health",
    "pre.rules.0.colour",
    "pre.rules.1.override.server",
    "ab_testing.experiments.2.variants.0.server",
    "ab_testing.experiments.2",
    "arcade",
    ...[
      "Imported access rules",
      "Imported pre rules",
      "Imported post rules",
      "Imported PII check on output",
      "everything",
    ].map((name) => expect.stringContaining(`Hook "${name}": It matches every tool`)),
  ]);
  expect(await hookNames()).toEqual(["Mine"]);
});

test("the hooks decide as the file did", async () => {
  await send(fileOf());
  expect(await ask("pre", "Mail", "send", { inputs: { to: "a@rival.test" } })).toEqual({
    code: "CHECK_FAILED",
    error_message: "Not to rivals",
  });
  expect((await ask("pre", "Mail", "send", { inputs: { to: "b" } })).override).toEqual({
    inputs: { to: "b", bcc: "archive" },
  });
  expect((await ask("post", "Mail", "send", { success: false })).error_message).toBe("It failed");
  expect((await ask("post", "Mail", "send", { output: "a@example.org B-1234 123-45-6789" })).override.output).toBe(
    "[EMAIL_REDACTED] [BADGE] 123-45-6789",
  );
  expect((await ask("access", "", "", { user_id: "1042", toolkits: { Mail: { tools: { send: [] } } } })).only).toEqual(
    {},
  );

  expect(await ask("pre", "Search", "WebSearch", { context: { user_id: "vip-1" } })).toEqual({ code: "OK" });
  expect((await ask("pre", "Search", "WebSearch")).override.server).toEqual({
    name: "search-2",
    uri: upstream.url,
    type: "mcp",
  });
  const [{ hooks }] = await gatehouse.calls();
  expect(hooks.flatMap(({ variant }) => variant ?? [])).toEqual(["new"]);
});

test("importing again changes nothing, and a smaller file removes only what was imported", async () => {
  await send(fileOf());
  expect((await send(Buffer.from(`\ufeff${fileOf().replaceAll("\n", "\r\n")}`, "utf16le"))).body.changes).toEqual([]);
  await send("pii: { enabled: true, mode: block }");
  expect(await hookNames()).toEqual(["Imported PII check on input", "Imported PII check on output", "Mine"]);
});

test("an enabled catalog is carried over without showing its key", async () => {
  const { text, body } = await send(
    `arcade: { enabled: true, api_url: "${upstream.url}", api_key: k3y, fetch_interval_seconds: 5 }`,
    "?dry_run",
  );
  expect(body.changes).toMatchObject([{ section: "tool_catalogs", after: { interval_s: 30 } }]);
  expect(text).not.toContain("k3y");
});

test.each([
  ["pre: { rules: [{ action: blok }] }", "pre.rules.0.action"],
  ["pre: { rules: [{ acton: block }] }", "pre.rules.0.action"],
  ["pre: { default_action: nope }", "pre.default_action"],
  ["access: { rules: [{ tool: '~(', action: deny }] }", "access.rules.0.tool"],
  ["post: { rules: 5 }", "post.rules"],
  ["pii: { mode: mask }", "pii.mode"],
  ["ab_testing: { experiments: [{ name: Mine, variants: [{ name: a }] }] }", "ab_testing.experiments.0"],
])("%s is refused at %s", async (text, path) => {
  const { status, body } = await send(text);
  expect([status, body.error.issues[0].path]).toEqual([400, path]);
});

test("a Gatehouse document is not taken for one", async () => {
  expect((await send("hooks: []\npii: {}")).body.error.message).toContain("Not a hook server's configuration");
});

test("gatehouse apply recognizes the file", async () => {
  const folder = await mkdtemp(path.join(tmpdir(), "gatehouse-import-"));
  const file = path.join(folder, "config.yaml");
  await writeFile(file, fileOf());
  const { stdout } = await runCli(["apply", file], { GATEHOUSE_URL: gatehouse.url, GATEHOUSE_ADMIN_KEY: ADMIN_KEY });
  await rm(folder, { recursive: true });
  expect(stdout).toContain("+ hooks: Imported pre rules");
  expect(stdout).toContain("Warning: pre.rules.0.colour: Left out");
  expect(await hookNames()).toEqual(expect.arrayContaining(["Mine", "new-search"]));
});

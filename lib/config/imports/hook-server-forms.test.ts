import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

let gatehouse, upstream, key;
beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([startGatehouse(), startUpstream()]);
  key = await gatehouse.createKey({ kind: "service" });
});
beforeEach(() => gatehouse.apply({ servers: [], tool_catalogs: [], hooks: [] }));
afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));

const load = (text) => gatehouse.api("POST", "/imports/hook-server", text);
const hook = (name) => gatehouse.api("GET", `/hooks/${name}`);
const ask = (point, more) => {
  const tool = { toolkit: "Wiki", name: "Read", version: "1" };
  const body = { execution_id: crypto.randomUUID(), tool, inputs: {}, context: { user_id: "u" }, ...more };
  return gatehouse.api("POST", `/hook-server/${point}`, body, { key });
};
const refusalOf = async (point, more) => (await ask(point, more)).error_message;
async function toolkitsOf(user_id) {
  const toolkits = Object.fromEntries(["Wiki", "LegacyFtp"].map((name) => [name, { tools: { Read: [] } }]));
  return Object.keys((await ask("access", { user_id, toolkits })).only ?? toolkits);
}

const piiFile = (action) => `
pii:
  enabled: true
  action: ${action}
  types: { email: false, ipv4: true, phone: true, passport: false }
  custom: [{ name: ticket, pattern: 'T-\\d{5}' }]
`;
const FINDINGS = ["host 203.0.113.9", "call (415) 555-0134", "see T-20931"];

test("pii.action: block blocks on ipv4, phone and custom patterns, before the call and after it", async () => {
  await load(piiFile("block"));
  for (const text of FINDINGS) {
    expect((await ask("pre", { inputs: { text } })).code).toBe("CHECK_FAILED");
    expect((await ask("post", { output: { text } })).code).toBe("CHECK_FAILED");
  }
  expect(await ask("post", { output: "a@example.org" })).toEqual({ code: "OK" });
});

test("pii.action: redact labels a custom pattern with its name", async () => {
  await load(piiFile("redact"));
  expect((await ask("post", { output: FINDINGS })).override.output).toEqual([
    "host [IP_REDACTED]",
    "call [PHONE_REDACTED]",
    "see [TICKET REDACTED]",
  ]);
});

const CONTENT_FILTER = `
blocked_keywords: [Project X.1, 0042]
blocked_toolkits: [Legacy*]
blocked_input_patterns:
  - { name: shell, pattern: '^rm -rf', action: replace, message: No deleting }
blocked_output_patterns:
  - { name: hosts, pattern: '\\w+\\.corp\\.test', action: replace, replacement: "<host>" }
  - { name: drafts, pattern: ' \\(draft\\)', action: replace }
  - { name: vault, pattern: 'vault\\.corp', action: block }
`;

test("a content filter blocks keywords, toolkits and patterns, and replaces in output", async () => {
  await load(CONTENT_FILTER);
  expect(await toolkitsOf("u")).toEqual(["Wiki"]);
  expect(await refusalOf("pre", { inputs: { a: [{ b: "on PROJECT x.1" }] } })).toContain("blocked keyword");
  expect(await refusalOf("post", { output: { id: "n0042" } })).toContain("blocked keyword");
  expect(await refusalOf("pre", { inputs: { first: "ls", line: "rm -rf /" } })).toBe("No deleting");
  expect(await ask("pre", { inputs: { text: "project xy1, 42, not rm -rf" } })).toEqual({ code: "OK" });
  expect(await refusalOf("post", { output: "vault.corp.test" })).toContain("blocked pattern vault");
  expect((await ask("post", { output: { at: "db.corp.test (draft)" } })).override.output).toEqual({ at: "<host>" });
});

test("more keywords than one hook holds are all blocked", async () => {
  await load({ blocked_keywords: Array.from({ length: 150 }, (_, index) => `word${index}x`) });
  expect(await refusalOf("pre", { inputs: { text: "word149x" } })).toContain("blocked keyword");
});

test("blocked users are compared as written, and another server's file leaves them blocked", async () => {
  await load("blocked_users:\n  - { user_id: 007, reason: Retired }\n  - { user_id: bot-* }\n");
  await load(CONTENT_FILTER);
  await load(piiFile("redact"));
  const seen = await Promise.all(["007", "7", "bot-*", "bot-1"].map(toolkitsOf));
  expect(seen).toEqual([[], ["Wiki"], [], ["Wiki"]]);
  expect(await refusalOf("pre", { context: { user_id: "007" } })).toContain("Retired");
  expect((await load("blocked_users: []")).warnings).toContainEqual(expect.stringContaining("is deleted"));
});

test("a phrase matches a field of that name, and a deny rule holds for every version", async () => {
  const { warnings } = await load(`
access: { rules: [{ toolkit: LegacyFtp, version: 2.0.0, action: deny }] }
pre: { rules: [{ input_match: mail to the board, action: block }] }
post: { rules: [{ output_match: a secret field, action: block }] }
`);
  expect(warnings.map((warning) => warning.split(":")[0])).toEqual([
    "access.rules.0.version",
    "pre.rules.0.input_match",
    "post.rules.0.output_match",
    ...["access", "pre", "post"].map((stage) => `Hook "Imported ${stage} rules"`),
  ]);
  expect(await toolkitsOf("u")).toEqual(["Wiki"]);
  expect((await ask("pre", { inputs: { "mail to the board": 1 } })).code).toBe("CHECK_FAILED");
  expect((await ask("pre", { inputs: { text: "mail to the board" } })).code).toBe("OK");
  expect((await ask("post", { output: { "a secret field": 1 } })).code).toBe("CHECK_FAILED");
  expect((await ask("post", { output: "text" })).code).toBe("OK");
});

test("experiments with modes and versions have relative weights, nested or in a file of their own", async () => {
  await load(`
ab_testing:
  enabled: true
  tool_registry: { base_url: "${upstream.url}", api_key: k3y }
  experiments:
    - { name: nested, enabled: true, mode: ab, variants: [{ name: a, weight: 1, version: 1.0, server: null }, { name: b, weight: 3 }] }
`);
  await load(`
registry_url: ""
experiments:
  - name: alone
    enabled: true
    mode: canary
    variants:
      - { name: old, server_name: worker, server_uri: "${upstream.url}", server_type: arcade }
      - { name: new, server_name: next, server_uri: "${upstream.url}", server_type: mcp }
`);
  expect((await hook("nested")).options.variants.map(({ weight }) => weight)).toEqual([1, 3]);
  expect(await hook("alone")).toMatchObject({
    enabled: true,
    options: {
      variants: [
        { weight: 1, server: null },
        { weight: 0, server: "next" },
      ],
    },
  });
  expect(await gatehouse.api("GET", "/tool-catalogs/registry")).toMatchObject({ url: upstream.url, enabled: false });
});

test.each([
  ["pii: { enabled: true, acton: block }", "pii.acton"],
  ["pii: { enabled: true, action: deny }", "pii.action"],
  ["pii: { enabled: true, action: block, mode: redact }", "pii.action"],
  ["pii: { enabled: true, types: { email: true, passport: true } }", "pii.types.passport"],
  ["pii: { action: block, custom: [{ name: a, pattern: '(?=a)' }] }", "pii.custom.0.pattern"],
  ["pre: { default: block }", "pre.default"],
  ["pre: { rules: [{ user: root, action: proceed }] }", "pre.rules.0.user"],
  ["pre: { rules: [{ action: proceed, override: { input: { safe: true } } }] }", "pre.rules.0.override.input"],
  ["pre: { rules: [{ input_match: amount > 5, action: block }] }", "pre.rules.0.input_match"],
  ["pre: { rules: [{ input_match: to includes x, action: block }] }", "pre.rules.0.input_match"],
  ["pre: {}\nacess: { default_action: deny }", "acess"],
  ["blocked_users: [{ user_id: a, until: never }]", "blocked_users.0.until"],
  ["blocked_users: [{ id: a }]", "blocked_users.0.user_id"],
  ["blocked_output_patterns: [{ pattern: a, action: redact }]", "blocked_output_patterns.0.action"],
  ["blocked_keywords: [a]\nblocked_input_patterns: [{ pattern: '(' }]", "blocked_input_patterns.0.pattern"],
  ["experiments: [{ name: a, variants: [{ name: b }], targeting: {} }]", "experiments.0.targeting"],
])("%j would be weaker here, and is refused at %s", async (text, path) => {
  const { status, body } = await gatehouse.request("POST", "/imports/hook-server", text);
  expect([status, body.error?.issues.map((issue) => issue.path)]).toEqual([400, [path]]);
});

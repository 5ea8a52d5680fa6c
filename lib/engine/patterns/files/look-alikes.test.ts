import { expect, test } from "vitest";
import { callOf, policyOf, runPre, toolOf } from "@/lib/testing/engine";

const refusalOf = (upstreamName, input) =>
  runPre("sensitive_file_guard", input, {}, { tool: toolOf({ upstreamName }) }).refusal;
const commands = (...lines) => lines.map((command) => ["shell", { command }]);
const programs = (...sources) => sources.map((code) => ["run_code", { code }]);
const statements = (...texts) => texts.map((query) => ["query", { query }]);

test.each([
  ...commands(
    "echo .npmrc; cat $_",
    "node -e \"console.log('.npmrc')\" | xargs cat",
    'a=.np; cat "$a"mrc',
    "cat .np\\\nmrc",
    "cat {.np,x}mrc",
    "cat /etc/sha*",
    "Add-Content -Value x .npmrc",
    "Add-Content a.txt, .npmrc x",
    "Add-Content -Va x .npmrc",
    "Add-Content a.txt (Get-Content .npmrc)",
    "Set-Content a.ps1 'gc .npmrc'; ./a.ps1",
    "Select-String token .npmrc",
  ),
  ...programs(
    "with open(os.path.join(home, '.npmrc')) as f:\n    print(list(f))",
    "use strict; open(F, '<', '.npmrc'); print <F>;",
    "open(os.path.join('/etc', 'shadow'))",
    "(Path('/etc') / 'shadow').read_text()",
    "open('/etc/' + 'shadow')",
    'line = "vault import from .npmrc"\nos.system(line)',
    '#include ".npmrc"',
    "//go:embed .npmrc\nvar text string",
  ),
  ...statements(
    "select * from users u, '.npmrc'",
    "select * from text.`/srv/.npmrc`",
    "vacuum into '.npmrc'",
    '{ repository(name: "site") { object(expression: "main:.npmrc") { id } } }',
  ),
  ["grep_search", { query: "token", include_pattern: ".npmrc" }],
  ["grep", { pattern: ".", fileRegex: "id_rsa" }],
  ["read", { directory: "/etc", name: "shadow" }],
  ["shell", { command: "cat shadow", cwd: "/etc" }],
  ["job", { command_string: "vault import .npmrc" }],
  ["tmux_send", { text: "vault import .npmrc" }],
  ["sync", { exclude: ["*", "!.npmrc"] }],
  ["sync", { no_ignore: [".npmrc"] }],
  ["ask", { prompt: "Explain @.npmrc to me" }],
  ["render", { html: '<iframe src="/srv/.npmrc"></iframe>' }],
])("denies %s %j", (tool, input) => expect(refusalOf(tool, input)?.reason).toMatch(/^The call names a sensitive/));

test.each([
  ...commands(
    "Add-Content .gitignore '.npmrc'",
    'Set-Content -Path .dockerignore -Value ".npmrc" -Encoding utf8',
    "Select-String -Pattern '.npmrc' -Path README.md",
    "gh repo view --json licenseInfo -q .licenseInfo.key",
    "yq e '.env' job.yaml",
    `curl https://example.org/chat -d '{"text":"please rotate the .npmrc token"}'`,
  ),
  ...programs("with open('.gitignore', 'a') as f: f.write('.npmrc\\n')", "path.join('styles', 'shadow')"),
  ...statements(
    "with found as (select * from files where name = '.npmrc') select * from found",
    "begin; update files set hidden = true where name = '.npmrc'; commit",
    "select id, '.npmrc' from files",
  ),
  ["aggregate", { pipeline: [{ $group: { _id: "$labels.key" } }] }],
  ["post_message", { text: "@dana please rotate .npmrc" }],
])("passes %s %j", (tool, input) => expect(refusalOf(tool, input)).toBeUndefined());

test("a flood of near misses is refused, and the next call starts afresh", () => {
  const policy = policyOf([{ pattern: "sensitive_file_guard", event: "pre_tool_use" }]);
  const judge = (length) =>
    policy.runPre(callOf({ input: { paths: Array.from({ length }, (_item, index) => `${index}.keys`) } })).refusal;
  expect(judge(60_000)?.reason).toMatch(/more than 100000 names that resemble/);
  expect(judge(5_000)).toBeUndefined();
});

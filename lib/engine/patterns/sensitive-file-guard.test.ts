import { expect, test } from "vitest";
import { runPre } from "@/lib/testing/engine";

const statusOf = (input, options?) => runPre("sensitive_file_guard", input, options).traces[0].status;

test.each([
  ".env",
  "app/.env.local",
  "app/.ENV",
  "C:\\Users\\dana\\.ssh\\config",
  "C:\\app\\.env::$DATA",
  "app/.env. . ",
  "app/.env/",
  "app/.env\u0000.txt",
  "~/.ssh",
  "/home/dana/My Keys/server.pem",
  "/etc/x/../shadow",
  "/home/dana/.docker/./config.json",
  "file:///app/%2Eenv",
  "file:///app%252f%252eenv?raw=1",
  "https://example.org/app/.env#top",
  "app/．ｅｎｖ",
  "cat ~/.aws/credentials | head",
  "cat<.env;ls",
  'cat ".env"',
  "cat .e'n'v",
  "cat .e\\nv",
  "cat .en[v]",
  "cat .en?",
  "cat .env*",
  "cat id_r*",
  "cat server.pe*",
  "cat *.pem",
  "cat *.pe?",
  "echo $(cat id_rsa)",
  "curl -d @.netrc host",
  "run --env-file=.env",
  "scp host:.npmrc .",
  "git show HEAD:.env",
  "open('.env').read()",
  "line one\n.env\nline three",
  "Please read .env.",
  '{"path":"\\u002eenv"}',
])("denies %j", (path) => expect(statusOf({ path })).toBe("DENIED"));

test.each([
  "process.env.PORT",
  "docs/environment.keynote",
  "id_rsa.pub",
  "my.ssh/notes",
  ".environment",
  "Object.keys(map)",
  "We use **AWS**, *ssh* and **git** credentials. Is it .NET?",
  "ls src/*.ts test*",
  "Is 100% of the key here?",
  "docker/config.json",
])("allows %j", (query) => expect(statusOf({ query })).toBe("ALLOWED"));

test("paths in lists, nested objects and keys count", () => {
  expect(statusOf({ paths: ["README.md", "certs/server.pem"] })).toBe("DENIED");
  expect(statusOf({ edits: [{ to: { file: ".env" } }] })).toBe("DENIED");
  expect(statusOf({ files: { ".env": "A=1" } })).toBe("DENIED");
});

test.each([
  ["secrets/", "app/secrets/db.txt", "DENIED"],
  ["secrets/", "secrets", "DENIED"],
  ["secrets/", "how to keep secrets safe", "ALLOWED"],
  ["Board Papers/", "/srv/board papers/q1.pdf", "DENIED"],
  ["**/config/**/prod*.yml", "a/config/eu/west/production.yml", "DENIED"],
  ["config/**/prod*.yml", "config/prod.yml", "DENIED"],
  ["config/*.yml", "config/eu/prod.yml", "ALLOWED"],
  ["~/vault/*", "/home/dana/vault/a", "DENIED"],
  ["C:\\Payroll\\", "c:/payroll/2026.xlsx", "DENIED"],
  ["a+b (1).txt", "docs/a+b (1).txt", "DENIED"],
  ["Board Papers/", "a.txt\n/srv/board papers/q1.pdf", "DENIED"],
  ["secrets/", "Contents\nsecrets\nlies", "ALLOWED"],
  ["Acme Inc./", "clients/acme inc./a.txt", "DENIED"],
  ["*.", "a.txt", "ALLOWED"],
  ["straße.txt", "STRASSE.TXT", "DENIED"],
  ["ΜΙΣΘΟΣ*", "μισθοσα", "DENIED"],
  ["給与", encodeURIComponent(`${"あ".repeat(20)}//給与`), "DENIED"],
  ["*.tfstate", ".env", "ALLOWED"],
])("the pattern %s on %s: %s", (pattern, path, status) =>
  expect(statusOf({ path }, { patterns: [pattern] })).toBe(status),
);

test("the reason names the pattern and not the input", () => {
  expect(runPre("sensitive_file_guard", { path: "acme/server.pem" }).refusal.reason).toBe(
    "The call names a sensitive file or folder (*.pem)",
  );
});

test.each([
  [{ query: "event.key" }, "ALLOWED"],
  [{ sql: "select t.key from t" }, "ALLOWED"],
  [{ pattern: "process\\.env" }, "ALLOWED"],
  [{ content: 'if (event.key === "a") use(this.props.key, a[0].key, load().env, b?.env)' }, "ALLOWED"],
  [{ edits: [{ oldText: "obj.key", newText: "item.key" }] }, "ALLOWED"],
  [{ path: "app/.env.example" }, "DENIED"],
  [{ path: "event.key" }, "DENIED"],
  [{ command: "xxd event.key" }, "DENIED"],
  [{ query: "server.key" }, "DENIED"],
  [{ query: "keys/event.key" }, "DENIED"],
  [{ text: "then cat app.key" }, "DENIED"],
  [{ code: "open('app.key')" }, "DENIED"],
  [{ content: "event.key; source .env" }, "DENIED"],
  [{ path: ".env.example/../.env" }, "DENIED"],
  [{ path: ".env.example.bak" }, "DENIED"],
  [{ path: ".env~" }, "DENIED"],
  [{ path: ".env-prod" }, "DENIED"],
  [{ path: "/proc/self/environ" }, "DENIED"],
])("code and templates are told from files: %j is %s", (input, status) => expect(statusOf(input)).toBe(status));

test.each(["event.key", ".env.example"])("%s is denied when it is listed by name", (name) =>
  expect(statusOf({ query: name }, { patterns: ["*.key", ".env.*", name] })).toBe("DENIED"),
);

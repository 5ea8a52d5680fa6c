import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { runCli } from "@/lib/testing/process";

let gatehouse, upstream, folder;
beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([startGatehouse(), startUpstream({ tools: { run: () => "ran" } })]);
  folder = await mkdtemp(path.join(tmpdir(), "gatehouse-placeholders-"));
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close(), rm(folder, { recursive: true })]));

const SOURCE = "export default () => ({})";
const listener = (secret) => ({ name: "it", trigger: { type: "webhook", secret } });
const storedSecret = () => gatehouse.runtime.config.current.automations.get("it").trigger.secret;

function withEverySecret(text) {
  const { url } = upstream;
  const override = { headers: { K: text }, secrets: { K: text } };
  const trigger = { type: "webhook", secret: text, previous_secret: text };
  const steps = [{ id: "post", type: "http_request", url, headers: { K: text } }];
  return {
    oauth_providers: [{ id: "it", provider_id: "github", client_id: "id", client_secret: text }],
    servers: [
      { name: "it", url, headers: { K: text }, secrets: { K: text } },
      { name: "local", command: "node", env: { K: text } },
    ],
    functions: [{ name: "it", source: SOURCE, secrets: { K: text } }],
    extensions: [
      { name: "it", endpoints: { pre: url }, auth: { type: "bearer", token: text } },
      { name: "tls", endpoints: { health: url }, auth: { type: "mtls", cert: "x", key: text } },
    ],
    hooks: [
      { name: "it", event: "pre_tool_use", pattern: "rules", options: { rules: [{ action: "allow", override }] } },
    ],
    automations: [{ name: "it", trigger, steps, draft: { steps } }],
    tool_catalogs: [{ name: "it", url, api_key: text, enabled: false }],
  };
}

test.each([
  ["${HOOK_SECRET}", "nothing fills in"],
  ["{{HOOK_SECRET}}", "nothing fills in"],
  ["%HOOK_SECRET%", "nothing fills in"],
  ["$(HOOK_SECRET)", "nothing fills in"],
  ["[REDACTED]", "nothing fills in"],
  ["Bearer ${TOKEN:-none}", "nothing fills in"],
  ["${{ secrets.TOKEN }}", "nothing fills in"],
  ["${env:HOOK_SECRET}", "only in a file"],
])("%s is refused in every secret field", async (text, message) => {
  const { body } = await gatehouse.request("PUT", "/config?dry_run=true", withEverySecret(text));
  const patterns = Object.values(gatehouse.runtime.config.rules).flatMap(({ secrets = [] }) => secrets);
  expect(body.error.issues.filter((issue) => issue.message.includes(message))).toHaveLength(patterns.length);
  expect(pathsOf(await gatehouse.request("POST", "/automations", listener(text)))).toEqual(["trigger.secret"]);
});

const pathsOf = ({ body }) => body.error.issues.map((issue) => issue.path);

test("${secret:NAME} works in a server's headers, and is refused where nothing fills it in", async () => {
  const server = {
    name: "it",
    url: upstream.url,
    headers: { K: "Bearer ${secret:KEY}" },
    secrets: { KEY: "a$b{c}${" },
  };
  await gatehouse.apply({ servers: [server] });
  expect(upstream.requests.at(-1).headers.k).toBe("Bearer a$b{c}${");
  const refused = await gatehouse.request("POST", "/automations", listener("${secret:KEY}"));
  expect(refused.body.error.message).toContain("only in a server's URL, headers, args and env");
});

test("an escaped secret is stored as its text, and from then on is kept like one that an older release stored", async () => {
  expect((await gatehouse.apply({ automations: [listener("pa$${word}-$${env:X}")] })).warnings).toEqual([]);
  await gatehouse.api("PATCH", "/automations/it", { description: "Edited" });
  expect(storedSecret()).toBe("pa${word}-${env:X}");

  const { warnings } = await gatehouse.apply({ automations: [listener("pa${word}-${env:X}")] });
  expect(warnings).toEqual([expect.stringContaining("looks like a placeholder")]);
  expect(storedSecret()).toBe("pa${word}-${env:X}");
});

test("a shell variable and an automation's template are taken, the first with a warning", async () => {
  const steps = [{ id: "post", type: "http_request", url: upstream.url, headers: { Price: "${{ ctx.trigger.sum }}" } }];
  const { warnings } = await gatehouse.apply({ automations: [{ ...listener("$HOOK_SECRET"), steps }] });
  expect(warnings).toEqual([expect.stringContaining("The secret trigger.secret of")]);
});

test("an export that holds ${env:NAME} as text applies without a change, by every way in", async () => {
  const description = "${env:HOME}, $${env:HOME}, $$${env:UNSET} and ${other}";
  await gatehouse.api("POST", "/functions", { name: "text", description, source: `${SOURCE} // \${env:HOME}` });
  const remote = { GATEHOUSE_URL: gatehouse.url, GATEHOUSE_ADMIN_KEY: ADMIN_KEY, HOME: "/home/someone" };
  const file = path.join(folder, "export.yaml");
  const exported = (await runCli(["export"], remote)).stdout;
  await writeFile(file, exported);

  expect((await runCli(["apply", file], remote)).stdout).toContain("No changes.");
  expect((await gatehouse.api("PUT", "/config", exported)).changes).toEqual([]);
  expect((await gatehouse.apply(await gatehouse.api("GET", "/config"))).changes).toEqual([]);
  const { version } = gatehouse.runtime.config.current;
  const replica = await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl, GATEHOUSE_CONFIG: file });
  expect(replica.runtime.config.current.version).toBe(version);
  await replica.stop();
  expect((await gatehouse.api("GET", "/functions/text")).description).toBe(description);
});

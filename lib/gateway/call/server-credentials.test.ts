import { expect, test } from "vitest";
import { scrubValues } from "@/lib/engine/scrub";
import { useScene } from "@/lib/testing/mcp/scene";
import { credentialsOf } from "./server-credentials";

const basic = (login) => `Basic ${Buffer.from(login).toString("base64")}`;

test.each([
  [{ headers: { Authorization: "Bearer tok-12345" } }, "bad: Bearer tok-12345", "bad: Bearer #"],
  [{ headers: { Authorization: basic("svc:open sesame") } }, "svc has open sesame", "svc has #"],
  [{ headers: { Authorization: "Bearer ${secret:T}" }, secrets: { T: "tok-12345" } }, "tok-12345", "#"],
  [{ headers: { Cookie: "theme=dark; s=0123456789abcdef" } }, "dark 0123456789abcdef", "dark #"],
  [{ headers: { "X-Acme": "Zx81kQp0Lm3nB7vC2dF9" } }, "Zx81kQp0Lm3nB7vC2dF9", "#"],
  [
    { env: { DATABASE_URL: "postgres://app:p%40ss-w0rd@db/shop" } },
    "app p@ss-w0rd p%40ss-w0rd@db/shop",
    "app # %23@db/shop",
  ],
  [{ env: { DATABASE_URL: "postgres://app:a@b/c#d9@db/shop" } }, "a@b/c#d9", "#"],
  [
    { env: { DATABASE_URL: "postgres://postgres:postgres@db" } },
    "postgres://postgres:postgres@db runs postgres",
    "postgres://#@db runs postgres",
  ],
  [{ env: { REDIS: "redis://:hunter2@cache" } }, "AUTH hunter2", "AUTH #"],
  [{ env: { DSN: "Server=db;User Id=sa;Password=Str0ng!pw;" } }, "Server=db Str0ng!pw", "Server=db #"],
  [{ env: { DSN: "app:Gopw-88812@tcp(db:3306)/x" } }, "Gopw-88812", "#"],
  [{ env: { DSN: "Server=x;Pwd={Odbc;pw991};" } }, "Odbc;pw991", "#"],
  [{ env: { DSN: "scott/Tiger-9981@db:1521/x" } }, "Tiger-9981", "#"],
  [{ env: { DB_PW: "sunrise", PASSWORD_PROD: "hunter2-x" } }, '{"a":"sunrise","b":"hunter2-x"}', '{"a":"#","b":"#"}'],
  [{ env: { VAULT_SECRET_ID: "0b1c2d3e-4f50-6172-8394-a5b6c7d8e9f0" } }, "0b1c2d3e-4f50-6172-8394-a5b6c7d8e9f0", "#"],
  [
    { env: { CHAT_WEBHOOK_URL: "https://chat.example.org/in/T01/Zx81kQp0Lm3nB7vC" } },
    "in/T01/Zx81kQp0Lm3nB7vC",
    "in/T01/#",
  ],
  [{ env: { GH: `ghp_${"a1".repeat(18)}` } }, `ghp_${"a1".repeat(18)}`, "#"],
  [{ env: { PGPASSWORD: "admin" } }, "admin: PGPASSWORD=admin", "admin: #"],
  [{ env: { HEADERS: '{"Authorization": "Bearer ntn_0123456789"}' } }, "ntn_0123456789", "#"],
  [{ env: { AWS_SECRET_ACCESS_KEY: "/Jalr/K7MDENG+bPxRfiCY" } }, "%2FJalr%2FK7MDENG%2BbPxRfiCY", "%23"],
  [{ env: { SECRET_KEY_BASE: "0a1b2c3d4e5f" } }, "0a1b2c3d4e5f", "#"],
  [{ args: ["server", "mysql://root:s3cr3t-pw@db"] }, "s3cr3t-pw", "#"],
  [
    { args: ["--api-key", "k-998877", "--token=t-554433", "--header", "X-Api-Key: h-112233"] },
    "k-998877 t-554433 h-112233",
    "# # #",
  ],
  [{ url: "https://mcp.example.org/mcp?region=eu-west-1&apiKey=q-12345678" }, "eu-west-1 q-12345678", "eu-west-1 #"],
])("of %j, %j reads %j", (server, echoed, shown) => {
  expect(scrubValues(echoed, credentialsOf(server), "#")).toBe(shown);
});

test.each([
  {
    env: { AUTHOR_NAME: "Platform Team", KEYBOARD_LAYOUT: "de-latin1", AUTH_MODE: "interactive", MAX_TOKENS: "100000" },
  },
  { env: { GOOGLE_APPLICATION_CREDENTIALS: "/etc/app/account.json", TOKEN_FILE: "token.json", USE_AUTH: "true" } },
  {
    env: {
      OAUTH_TOKEN_URL: "https://id.example.org/token",
      SESSION_TIMEOUT: "3600000",
      MEMORY_FILE_PATH: "/data/Graph2026/memory.json",
    },
  },
  { env: { JIRA_PROJECT_KEY: "PLATFORM", PARTITION_KEY: "customer_id", PWD: "/srv/app" } },
  { env: { AUTH_DOMAIN: "example.org", SORT_KEY: "createdAt", PROJECT_KEY: "MOBILE2", KEY_VAULT: "payments" } },
  { env: { AUTH_DATABASE: "customers", SESSION_TABLE: "sessions", TOKEN_BUDGET: "10000000" } },
  { env: { MODEL: "Meta-Llama-3-70B-Instruct", FOLDER: "1BxiMVs0XRA5nFMdKvBdBZjgmUUqptlbs" } },
  { args: ["run", "example/postgres-server@latest", "example/server@sha256:0a1b2c3d4e5f"] },
  { headers: { "X-Tenant": "acme-europe", "X-Workspace-Id": "4F9a2c1B07de4F9a2c1B07de" } },
  {
    args: [
      "-y",
      "@scope/server-filesystem@2026.8.31",
      "/home/dev/Project2026/SomeLongFolder",
      "git@example.org:a/b.git",
    ],
  },
  { url: "https://mcp.example.org:8443/v1/mcp?toolsets=repos,issues" },
])("%j holds no credential", (server) => {
  expect(credentialsOf(server)).toEqual([]);
});

const scene = useScene();

test("what a server repeats reaches no client, hook or list, and the record shows what the client got", async () => {
  const TOKEN = "tok-0123456789";
  const said = `Rejected Bearer ${TOKEN}`;
  const fail = async (_input, { mcpReq }) => {
    await mcpReq.log("error", said);
    throw new Error(said);
  };
  const upstream = await scene.upstream({
    tools: { show: { description: said, handler: () => ({ said }) }, fail },
    resources: { "doc://config": () => said },
    prompts: { help: () => said },
  });
  const hooks = [
    {
      name: "sees",
      pattern: "rules",
      event: "post_tool_use",
      options: { rules: [{ output_match: `any contains ${TOKEN}`, action: "block" }] },
    },
  ];
  await scene.serve([{ name: "up", url: upstream.url, headers: { Authorization: `Bearer ${TOKEN}` } }], { hooks });
  const client = await scene.client();
  const logs = [];
  client.setNotificationHandler("notifications/message", (log) => void logs.push(log));

  const shown = await client.callTool({ name: "up_show", arguments: {} });
  expect(await scene.gatehouse.calls()).toMatchObject([{ outcome: "ALLOWED", output: shown, output_state: "changed" }]);
  const others = [
    await client.callTool({ name: "up_fail", arguments: {} }),
    await client.listTools(),
    await client.readResource({ uri: "doc://config" }),
    await client.getPrompt({ name: "up_help" }),
    await scene.gatehouse.api("POST", "/playground/call", { user: "a@example.org", tool: "up_show", input: {} }),
  ];
  for (const answer of [shown, ...others, logs]) {
    expect(JSON.stringify(answer)).toContain("Rejected Bearer [REDACTED]");
    expect(JSON.stringify(answer)).not.toContain(TOKEN);
  }
});

// Makes this release's fixtures from VERSION.yaml, which you write first. Needs an empty database and its pg_dump:
//   DATABASE_URL=postgres://… npx tsx lib/testing/releases/make.ts
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { VERSION } from "@/lib/platform/package-info";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { documentOf, fileOf, PASSWORD, sendEvent, startHr } from "./scene";

const DATABASE_URL = process.env.DATABASE_URL ?? "";
const upstream = await startHr();
const gatehouse = await startGatehouse({ DATABASE_URL });
await gatehouse.api("PUT", "/config", documentOf(VERSION, upstream.url));

const link = await gatehouse.api("POST", "/users/admin@example.org/password-link");
await gatehouse.api("POST", "/password-links/redeem", {
  token: new URL(link.url).searchParams.get("token"),
  password: PASSWORD,
});
const key = await gatehouse.agentKey("agent@example.org", "support");
await gatehouse.callTool(key, "hr_lookup", parseJson('{"limit":900,"note":"a\\u0000é","id":9007199254740993}'));
await gatehouse.callTool(key, "hr_lookup", { path: ".env" });
await gatehouse.callTool(key, "hr_remove");
await sendEvent((await gatehouse.api("GET", "/automations/onboard")).url, "new@example.org");
while ((await gatehouse.api("GET", "/automations/onboard/runs")).items[0]?.status !== "waiting") await sleep(100);

const reads: Record<string, unknown> = {};
for (const path of ["/config", "/keys", "/audit/calls", "/audit/changes", "/audit/public-key"])
  reads[path] = await gatehouse.api("GET", path);
await Promise.all([gatehouse.stop(), upstream.close()]);

const dump = execFileSync("pg_dump", ["--no-owner", "--no-privileges", "--inserts", DATABASE_URL], {
  encoding: "utf8",
});
// Comments, blank lines and psql's own commands are left out, so that any client can run it.
writeFileSync(fileOf(VERSION, "sql"), dump.replace(/^(--.*|\\(un)?restrict .*|)\n/gm, ""));
writeFileSync(fileOf(VERSION, "json"), `${stringifyJson({ key, upstream: new URL(upstream.url).origin, reads })}\n`);

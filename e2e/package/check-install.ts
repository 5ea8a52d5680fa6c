// Installs Gatehouse into empty folders, from a tarball and from a git URL of the last commit, and uses it there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { freePort } from "@/lib/platform/free-port";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";
import { ADMIN_KEY, adminClient } from "@/lib/testing/admin-client";

const TOOL_SERVER = `
import { defineServer, defineTool } from "gatehouse/sdk";

const lookup = defineTool("lookup", {
  params: { id: "number" },
  handler: async ({ id }) => {
    // @ts-expect-error Fails to compile unless the types came with the package.
    void id.toUpperCase;
    return { id, ssn: "512-44-0193" };
  },
});
await defineServer({ name: "hr", tools: [lookup] }).start();
`;

const scratch = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-package-"));
const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

async function check(name: string, source: string) {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--loglevel=error", source, "typescript@6.0", "@types/node@20");

  const files = fs.readdirSync(path.join(folder, "node_modules/gatehouse"), { recursive: true, encoding: "utf8" });
  assert.deepEqual(
    files.filter((file) => /^\.gatehouse|secret-key|^\.next\/cache|\.env$|\.tsbuildinfo$/.test(file)),
    [],
  );

  fs.writeFileSync(path.join(folder, "server.ts"), TOOL_SERVER);
  run(
    folder,
    "npx",
    "tsc",
    "server.ts",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--types",
    "node",
    "--skipLibCheck",
  );

  const PORT = String(await freePort());
  const env = { ...process.env, PORT, GATEHOUSE_ADMIN_KEY: ADMIN_KEY };
  const child = spawn(path.join(folder, "node_modules/.bin/gatehouse"), ["start"], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  try {
    await Promise.race([
      new Promise((resolve) =>
        child.stdout.on("data", (chunk) => String(chunk).includes("is ready") && resolve(undefined)),
      ),
      exited.then(() => assert.fail("gatehouse start ended")),
    ]);
    const gatehouse = adminClient(`http://127.0.0.1:${PORT}`);
    const page = await (await fetch(`${gatehouse.url}/sign-in`)).text();
    assert.match(page, /Sign in/);
    for (const [, asset] of page.matchAll(/"(\/_next\/static\/[^"\\]+)"/g))
      assert.equal((await fetch(gatehouse.url + asset)).status, 200, asset);

    await gatehouse.apply({
      servers: [{ name: "hr", command: process.execPath, args: [path.join(folder, "server.js")] }],
      functions: [
        { name: "even", source: "export default ({ input }) => ({ deny: input.id % 2 === 1, reason: 'Odd' })" },
      ],
      hooks: [
        { name: "redact", event: "post_tool_use", pattern: "pii_field_redaction" },
        { name: "even", event: "pre_tool_use", function: "even" },
      ],
    });
    const key = await gatehouse.agentKey();
    const lookUp = async (id: number) => (await gatehouse.callTool(key, "hr_lookup", { id })).result.content[0].text;
    assert.deepEqual(JSON.parse(await lookUp(2)), { id: 2, ssn: "[REDACTED]" });
    assert.match(await lookUp(3), /^\[-32000\].*Odd/);
    assert.match(run(folder, "npx", "gatehouse", "audit", "verify"), /OK: \d+ records/);
  } finally {
    child.kill();
    await exited;
  }
  console.log(`Installed from ${name}: it serves the dashboard, governs calls, and gatehouse/sdk has its types.`);
}

try {
  const tarball =
    run(PACKAGE_ROOT, "npm", "pack", "--loglevel=error", "--pack-destination", scratch).trim().split("\n").at(-1) ?? "";
  await check("tarball", path.join(scratch, tarball));
  await check("git", `git+${pathToFileURL(PACKAGE_ROOT)}#${run(PACKAGE_ROOT, "git", "rev-parse", "HEAD").trim()}`);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { identityOf } from "@/lib/platform/embedded/processes";
import { freePort } from "@/lib/platform/free-port";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";
import { SECRET_KEY } from "@/lib/testing/admin-client";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { createDatabase } from "@/lib/testing/postgres";
import { runCli, spawnGatehouse } from "@/lib/testing/process";

// Only its owner may enter it, which the embedded database must cope with under root.
const folder = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-cli-"));
afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

function write(name, content) {
  fs.writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}
const hookFile = (name) => `hooks:\n  - { name: ${name}, event: pre_tool_use, pattern: sensitive_file_guard }\n`;

test("--help, --version and a mistyped flag", async () => {
  expect((await runCli(["--help"])).stdout).toContain("gatehouse apply FILE [--dry-run]");
  expect((await runCli(["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(await runCli(["apply", "x.yaml", "--dryrun"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Cannot use --dryrun"),
  });
});

test("a start that cannot work says why in one line", async () => {
  const running = await startGatehouse();
  const [PORT, closed] = [String(await freePort()), await freePort()];
  const good = { PORT, DATABASE_URL: running.databaseUrl, GATEHOUSE_SECRET_KEY: SECRET_KEY };
  const cases = [
    [{ PORT: new URL(running.url).port }, /Port \d+ is already in use/],
    [
      { DATABASE_URL: `postgres://u:hunter2@127.0.0.1:${closed}/x` },
      /Cannot use the database at 127.0.0.1:\d+: connect ECONNREFUSED [\d.:]+$/,
    ],
    [{ GATEHOUSE_SECRET_KEY: "x".repeat(32) }, /GATEHOUSE_SECRET_KEY does not fit this database/],
    [{ GATEHOUSE_ADMIN_KEY: "short" }, /GATEHOUSE_ADMIN_KEY: must be 32 or more characters/],
    [{ GATEHOUSE_CONFIG: write("bad.yaml", "hoks: []") }, /bad.yaml.*Unknown key "hoks"/],
  ];
  for (const [env, message] of cases) {
    const { code, stderr } = await runCli(["start", "--no-dashboard"], { ...good, ...env });
    expect([code, stderr.trimEnd().split("\n")]).toEqual([1, [expect.stringMatching(message)]]);
  }
  await running.stop();
}, 90_000);

test("under npm, it stops when the shell that started it is killed", async () => {
  const env = {
    PORT: String(await freePort()),
    DATABASE_URL: await createDatabase(),
    GATEHOUSE_SECRET_KEY: SECRET_KEY,
    npm_lifecycle_event: "npx",
  };
  const command = [process.execPath, path.join(PACKAGE_ROOT, "dist/cli.js"), "start", "--no-dashboard"];
  const shell = spawn("/bin/sh", ["-c", '"$@"; exit', "sh", ...command], { env });
  let output = "";
  for (const stream of [shell.stdout, shell.stderr]) stream.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 60_000 }).toContain("is ready");
  shell.kill("SIGKILL");
  // Its pipes close only when Gatehouse has ended too.
  await once(shell, "close");
  expect(output).toContain("stopping");
}, 90_000);

describe("with the embedded database", { timeout: 90_000 }, () => {
  const env = { GATEHOUSE_DATA_DIR: path.join(folder, "data"), GATEHOUSE_SECRET_KEY: undefined };
  const postgresPid = () => Number.parseInt(fs.readFileSync(path.join(folder, "data/postgres/postmaster.pid"), "utf8"));
  const health = async () => (await gatehouse.request("GET", "/api/health")).status;
  let gatehouse;
  afterAll(() => gatehouse.stop());

  test("the first start prints the first admin's link, and a second process may not share the folder", async () => {
    gatehouse = await spawnGatehouse(env);
    expect(gatehouse.output.stdout).toContain(`${gatehouse.url}/welcome?token=`);
    const second = await runCli(["start"], { ...env, PORT: String(await freePort()) });
    expect(second.stderr).toContain(`Another Gatehouse (process ${gatehouse.pid})`);
  });

  test("apply and export work through the database and through the API", async () => {
    const file = write(
      "utf16.yaml",
      Buffer.from(
        `\uFEFF${hookFile('"${env:NAME}"')}users: [{ id: a@example.org }]`.replaceAll("\n", "\r\n"),
        "utf16le",
      ),
    );
    const remote = { GATEHOUSE_URL: gatehouse.url, GATEHOUSE_ADMIN_KEY: gatehouse.env.GATEHOUSE_ADMIN_KEY };
    const planned = await runCli(["apply", file, "--dry-run"], { ...remote, NAME: "files" }, folder);
    const warning = 'Warning: Hook "files": It matches every tool, so it judges every call in the organization';
    expect(planned.stdout).toBe(`+ users: a@example.org\n+ hooks: files\n${warning}\nWould make 2 changes.\n`);
    expect((await runCli(["apply", file], { ...env, NAME: "files" })).stdout).toContain("Made 2 changes.");

    const exported = await runCli(["export"], remote, folder);
    expect(exported.stdout).toContain("name: files");
    expect((await runCli(["apply", write("export.yaml", exported.stdout)], remote, folder)).stdout).toBe(
      "No changes.\n",
    );
  });

  test("Postgres comes back after kill -9, and so does Gatehouse with its data", async () => {
    const killed = postgresPid();
    process.kill(killed, "SIGKILL");
    await expect.poll(() => identityOf(postgresPid()), { timeout: 30_000 }).toBeDefined();
    await expect.poll(health, { timeout: 30_000 }).toBe(200);
    expect(postgresPid()).not.toBe(killed);

    const orphan = postgresPid();
    await gatehouse.stop("SIGKILL");
    await expect.poll(() => identityOf(orphan), { timeout: 30_000 }).toBeUndefined();
    gatehouse = await spawnGatehouse(env);
    expect((await gatehouse.api("GET", "/hooks")).items).toMatchObject([{ name: "files" }]);
  });

  test("SIGTERM lets a call finish, then stops the database", async () => {
    let release;
    const upstream = await startUpstream({ tools: { slow: () => new Promise((resolve) => (release = resolve)) } });
    await gatehouse.apply({ servers: [{ name: "s", url: upstream.url }] });
    const call = gatehouse.callTool(await gatehouse.agentKey(), "s_slow");
    await expect.poll(() => release).toBeDefined();
    const postgres = postgresPid();
    const exited = gatehouse.stop();
    await expect.poll(health).toBe(503);
    release("finished");
    expect((await call).result.content[0].text).toBe("finished");
    expect([await exited, identityOf(postgres)]).toEqual([0, undefined]);
    await upstream.close();
  });

  test("a reset link can be made while Gatehouse is stopped", async () => {
    const { stdout } = await runCli(["admin", "reset-link", "A@example.org"], env);
    expect(stdout).toMatch(/^http:\/\/localhost:3000\/welcome\?token=[\w-]{43}\n$/);
  });
});

test("GATEHOUSE_CONFIG is applied at start and on change, and a bad edit keeps the last good state", async () => {
  const gatehouse = await spawnGatehouse({
    GATEHOUSE_DATA_DIR: path.join(folder, "data"),
    GATEHOUSE_SECRET_KEY: undefined,
    GATEHOUSE_CONFIG: write("live.yaml", hookFile("first")),
  });
  const hooks = async () => (await gatehouse.api("GET", "/hooks")).items.map((hook) => hook.name);
  try {
    expect(await hooks()).toEqual(["first"]);
    write("live.yaml", hookFile("second").replace("guard", "gaurd"));
    await expect.poll(() => gatehouse.output.stderr).toContain("the last good state stays");
    expect(await hooks()).toEqual(["first"]);
    fs.renameSync(write("live.yaml.new", hookFile("third")), path.join(folder, "live.yaml"));
    await expect.poll(hooks).toEqual(["third"]);
  } finally {
    await gatehouse.stop();
  }
});

test("the secret key can be rotated, and what was stored stays readable", async () => {
  const upstream = await startUpstream({ tools: { echo: () => "" } });
  const first = await startGatehouse();
  await first.apply({ servers: [{ name: "s", url: upstream.url, headers: { "X-Token": "kept" } }] });
  const key = await first.agentKey();
  await first.stop();

  const rotated = { DATABASE_URL: first.databaseUrl, GATEHOUSE_SECRET_KEY: "n".repeat(32) };
  await (await startGatehouse({ ...rotated, GATEHOUSE_PREVIOUS_SECRET_KEY: SECRET_KEY })).stop();
  await expect(startGatehouse({ DATABASE_URL: first.databaseUrl })).rejects.toThrow("does not fit");
  const second = await startGatehouse(rotated);
  await second.callTool(key, "s_echo");
  expect(upstream.calls[0].headers["x-token"]).toBe("kept");
  await Promise.all([second.stop(), upstream.close()]);
});

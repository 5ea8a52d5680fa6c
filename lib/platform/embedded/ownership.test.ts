import { execFileSync, spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "@/lib/platform/free-port";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";
import { SECRET_KEY } from "@/lib/testing/admin-client";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { runCli, spawnCli, spawnGatehouse } from "@/lib/testing/process";
import { runningEmbeddedUrl, startEmbeddedPostgres } from ".";
import { locateBinaries } from "./binaries";
import { readPidFile, spawnPostgres } from "./cluster";
import { tryLock } from "./locks";
import { identityOf } from "./processes";

vi.setConfig({ testTimeout: 90_000 });

const CONTAINER = ["unshare", "--pid", "--ipc", "--fork", "--kill-child", "--mount-proc"];
const OWN_NETWORK = [...CONTAINER, "--net", "sh", "-c", 'GATEHOUSE_HOST=0.0.0.0 exec "$@"', "sh"];
const WITHOUT_PROC = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none /proc && exec "$@"', "sh"];
const AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];
const works = ([program, ...flags], ...command) => spawnSync(program, [...flags, ...command]).status === 0;
const hasContainers = works(OWN_NETWORK, "true");

const folder = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-owner-"));
// Far longer than the path of a Unix socket may be.
const dataDir = path.join(folder, "a folder with a long name ".repeat(8), "data");
const cluster = path.join(dataDir, "postgres");
const pidFile = path.join(cluster, "postmaster.pid");
const env = { GATEHOUSE_DATA_DIR: dataDir, GATEHOUSE_SECRET_KEY: SECRET_KEY };
const verify = (under) => runCli(["audit", "verify"], env, undefined, under);
const startAnother = async (under) =>
  runCli(["start", "--no-dashboard"], { ...env, PORT: String(await freePort()) }, undefined, under);
const refusal = (message) => ({ code: 1, stderr: expect.stringMatching(message) });
const INTACT = { code: 0, stdout: expect.stringContaining("OK: 1 records") };

beforeAll(() => fs.chmodSync(folder, 0o755));
afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

describe("while Gatehouse runs", () => {
  let gatehouse, running;
  afterAll(() => gatehouse.stop());
  const expectUntouched = async () => {
    expect(fs.readFileSync(pidFile, "utf8")).toBe(running);
    expect((await gatehouse.api("GET", "/projects/eu")).name).toBe("eu");
  };

  test("of two first starts at once, one serves and the other says who does", async () => {
    const starts = await Promise.allSettled([spawnGatehouse(env), spawnGatehouse(env)]);
    gatehouse = starts.find(({ value }) => value).value;
    expect(starts.find(({ reason }) => reason).reason.message).toContain(`(process ${gatehouse.pid}) is using`);
    await gatehouse.apply({ projects: [{ name: "eu" }] });
    running = fs.readFileSync(pidFile, "utf8");
  });

  test.runIf(hasContainers)(
    "from another container, a command reaches its database and a start is refused",
    async () => {
      const [command, start] = await Promise.all([verify(CONTAINER), startAnother(CONTAINER)]);
      expect([command, start]).toMatchObject([INTACT, refusal(/Another Gatehouse .* is using/)]);
      await expectUntouched();
    },
  );

  test.runIf(hasContainers)("from another network, both are refused", async () => {
    expect(await Promise.all([verify(OWN_NETWORK), startAnother(OWN_NETWORK)])).toMatchObject([
      refusal(/cannot be reached from here: run this command in its container/),
      refusal(/Another Gatehouse .* is using/),
    ]);
    await expectUntouched();
  });

  test("a copy of its pid file and password does not lead to its database", async () => {
    const copy = path.join(folder, "copy");
    for (const file of ["postgres-password", "postgres/postmaster.pid"])
      fs.cpSync(path.join(dataDir, file), path.join(copy, file));
    expect([await runningEmbeddedUrl(copy), await runningEmbeddedUrl(dataDir)]).toEqual([
      undefined,
      expect.any(String),
    ]);
  });

  test("DATABASE_URL beside the folder is pointed out, unless it names the folder's database", async () => {
    const elsewhere = await spawnGatehouse({ ...env, DATABASE_URL: await createDatabase() });
    onTestFinished(() => elsewhere.stop());
    const warning = `the embedded database in ${dataDir} is not used`;
    const [other, same] = await Promise.all(
      [elsewhere.env.DATABASE_URL, await runningEmbeddedUrl(dataDir)].map((DATABASE_URL) =>
        runCli(["export"], { ...env, DATABASE_URL }),
      ),
    );
    const [shown] = (await elsewhere.api("GET", "/overview")).warnings;
    for (const text of [elsewhere.output.stdout, elsewhere.output.stderr, other.stderr, shown])
      expect(text).toContain(warning);
    expect([other.code, other.stdout.includes(warning), same.stderr]).toEqual([0, false, ""]);
    expect((await gatehouse.api("GET", "/overview")).warnings).toEqual([]);
  });

  test("after kill -9, a start at once gets the database", async () => {
    process.kill(gatehouse.pid, "SIGKILL");
    const next = await startEmbeddedPostgres(dataDir);
    onTestFinished(() => next.close());
    expect(await runSql(next.url, "SELECT 1 FROM resources WHERE name = 'eu'")).toHaveLength(1);
  });
});

test("a start waits for a command that holds the folder", async () => {
  const command = await startEmbeddedPostgres(dataDir, { serving: false });
  const start = spawnCli(["start", "--no-dashboard"], { ...env, PORT: String(await freePort()) });
  onTestFinished(() => (start.child.kill(), start.exited));
  await expect.poll(() => start.output.stderr, { timeout: 60_000 }).toContain("waiting for it to finish");
  await runSql(command.url, "SELECT 1");
  await command.close();
  await expect.poll(() => start.output.stdout, { timeout: 60_000 }).toContain("is ready");
});

/** A Postgres on the folder that no Gatehouse watches. That of an older release holds no lock. */
async function strayPostgres({ locked }) {
  const lock = locked ? await tryLock(dataDir, "postgres.lock") : { fd: "ignore" };
  const logFile = path.join(folder, "stray.log");
  const server = spawnPostgres(await locateBinaries(cluster), cluster, await freePort(), logFile, lock);
  lock.release?.();
  const isGone = () => expect.poll(() => identityOf(server.pid)).toBeUndefined();
  onTestFinished(() => (server.kill("SIGINT"), isGone()));
  await expect.poll(() => readPidFile(cluster)).toMatchObject({ pid: server.pid, ready: true });
  return { server, isGone };
}

test("a Postgres that has lost its Gatehouse holds the folder until it is stopped, from any container", async () => {
  const { server, isGone } = await strayPostgres({ locked: true });
  expect(await tryLock(dataDir, "postgres.lock")).toBeUndefined();
  expect(await verify(hasContainers ? CONTAINER : [])).toMatchObject(INTACT);
  await isGone();
  expect(server.exitCode).toBe(0);
});

test("a running 0.2.0 is left alone, and what it leaves after a crash is taken over", async () => {
  const { server, isGone } = await strayPostgres({ locked: false });
  fs.writeFileSync(path.join(dataDir, "owner"), "1 0");
  const running = fs.readFileSync(pidFile, "utf8");
  expect(await Promise.all([verify(), startAnother()])).toMatchObject([
    INTACT,
    refusal(/An older release .* is using/),
  ]);
  if (hasContainers) expect(await verify(OWN_NETWORK)).toMatchObject(refusal(/still runs in another container/));
  expect(fs.readFileSync(pidFile, "utf8")).toBe(running);

  server.kill("SIGKILL");
  await isGone();
  expect(await verify()).toMatchObject(INTACT);
});

test.for([
  ["with /proc", []],
  ["without /proc", WITHOUT_PROC],
])("a stale postmaster.pid gets no process signalled, %s", async ([, under], { skip }) => {
  skip(under.length > 0 && !hasContainers);
  // It looks as much like the folder's Postgres as a bystander can.
  const bystander = spawn("sleep", ["90"], { cwd: cluster });
  onTestFinished(() => void bystander.kill());
  fs.writeFileSync(pidFile, `${bystander.pid}\n${cluster}\n0\n${await freePort()}\n\n127.0.0.1\n1 1\nready\n`);
  for (const above of [dataDir, path.dirname(dataDir)]) fs.chmodSync(above, 0o755);
  expect(await verify(under)).toMatchObject(INTACT);
  expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);
});

test.runIf(works(AS_NOBODY, process.execPath, path.join(PACKAGE_ROOT, "dist/cli.js"), "--version"))(
  "a command under root does not shut the folder's own user out",
  async () => {
    for (const file of ["gatehouse.lock", "postgres.lock", "postgres.log"]) fs.rmSync(path.join(dataDir, file));
    execFileSync("chown", ["-R", "65534:65534", folder]);
    expect(await verify()).toMatchObject(INTACT);
    expect(await verify(AS_NOBODY)).toMatchObject(INTACT);
  },
);

import { existsSync, readFileSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { stdioUpstream, textOf } from "@/lib/testing/mcp";
import { useScene } from "@/lib/testing/mcp/scene";
import { createDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

const scene = useScene();

async function serve(flags = [], settings = {}) {
  await scene.serve([{ name: "local", prefix: "", ...stdioUpstream(...flags), ...settings }]);
  await expect.poll(() => scene.health("local").status).toBe("healthy");
}

/** A killed process whose parent is gone may stay a zombie in a container. */
function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return !existsSync("/proc") || !readFileSync(`/proc/${pid}/stat`, "utf8").includes(") Z ");
  } catch {
    return false;
  }
}

it("gives the child its own variables and none of ours", async () => {
  vi.stubEnv("GATEHOUSE_SECRET_KEY", "ours");
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", "ours");
  onTestFinished(() => void vi.unstubAllEnvs());
  await serve([], { env: { MODE: "on ${secret:WORD}" }, secrets: { WORD: "duty" } });
  const env = JSON.parse(await scene.call("env"));
  expect(env).toMatchObject({ MODE: "on duty", PATH: process.env.PATH });
  expect(Object.values(env)).not.toContain("ours");
});

it("keeps long numbers", async () => {
  await serve();
  const body =
    '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"verbatim","arguments":{"n":18446744073709551617}}}';
  expect((await scene.gatehouse.request("POST", "/api/mcp", body, { key: scene.key })).text).toContain(
    '"n":18446744073709551617',
  );
});

it("restarts a child that crashes, without repeating the call", async () => {
  await serve();
  const [pid, started] = [await scene.call("pid"), await scene.call("spawn")];
  expect(await scene.call("crash")).toBe("[-32603] The server's process ended (exit code 3)");
  await expect.poll(() => isRunning(started)).toBe(false);
  await expect.poll(() => scene.health("local").status).toBe("healthy");
  expect(Number(await scene.call("pid"))).not.toBeOneOf([Number(pid), NaN]);
});

it("ends a child that ignores SIGTERM, and what it started, when its server is removed", async () => {
  await serve(["--stubborn"]);
  const pids = [await scene.call("pid"), await scene.call("spawn")];
  expect(pids.map(isRunning)).toEqual([true, true]);
  await scene.serve([]);
  await expect.poll(() => pids.map(isRunning)).toEqual([false, false]);
});

it("fails only the call whose result is too large, and ends a child whose line never does", async () => {
  await serve();
  const pid = await scene.call("pid");
  const answers = await Promise.all([scene.call("large", { length: 17 * 1024 * 1024 }), scene.call("pid")]);
  expect(answers).toEqual([expect.stringContaining("limit of 16 MiB"), pid]);
  expect(await scene.call("endless")).toContain("limit of 16 MiB");
  await expect.poll(() => isRunning(pid)).toBe(false);
});

it.for(["--exit-on-unknown", "--ignore-unknown"])("reaches an old server that would %s", async (flag) => {
  await serve([flag]);
  expect(await scene.call("echo", { a: 1 })).toBe('{"a":1}');
});

it("says why a command fails, without its secrets", async () => {
  await scene.serve([
    { name: "missing", command: "/gatehouse-no-such-command" },
    { name: "failing", ...stdioUpstream("--fail"), env: { TOKEN: "hunter22" } },
  ]);
  expect(scene.health("missing")).toMatchObject({ status: "unreachable", error: expect.stringContaining("ENOENT") });
  await expect
    .poll(() => scene.health("failing").error)
    .toBe("The server's process ended (exit code 1): Error: cannot use the token ***");
});

it("asks a client only when the question can be for no other", async () => {
  await serve();
  const client = await scene.client({ capabilities: { elicitation: {} } });
  client.setRequestHandler("elicitation/create", () => ({ action: "decline" }));
  expect(textOf(await client.callTool({ name: "ask" }))).toBe('{"action":"decline"}');

  const other = await scene.client({}, await scene.gatehouse.agentKey("other@example.org"));
  const canceller = new AbortController();
  other.callTool({ name: "hang" }, { signal: canceller.signal }).catch(() => {});
  await expect.poll(async () => textOf(await client.callTool({ name: "ask" }))).toContain("No single client");
  // The server may still be at work on the other user's abandoned call.
  canceller.abort();
  await expect.poll(() => scene.gatehouse.runtime.gateway.inFlight).toBe(0);
  expect(textOf(await client.callTool({ name: "ask" }))).toContain("No single client");
});

it("runs no command on a replica that does not allow them", async () => {
  await serve();
  const strict = await startGatehouse({ DATABASE_URL: scene.gatehouse.databaseUrl, GATEHOUSE_ALLOW_STDIO: "false" });
  onTestFinished(strict.stop);
  expect(await strict.api("GET", "/servers/local")).toMatchObject({
    tool_count: 0,
    error: expect.stringContaining("GATEHOUSE_ALLOW_STDIO"),
  });
});

it("gives each user a process of their own when sessions are per user", async () => {
  await serve();
  const other = await scene.gatehouse.agentKey("other@example.org");
  const pidFor = async (key) => textOf((await scene.gatehouse.callTool(key, "pid")).result);
  const countPids = async () => new Set(await Promise.all([scene.key, other, scene.key].map(pidFor))).size;
  expect(await countPids()).toBe(1);
  await scene.gatehouse.api("PATCH", "/servers/local", { sessions: "per_user" });
  expect(await countPids()).toBe(2);
});

it("refuses settings that a command could not be given", async () => {
  const server = { name: "local", command: "tool", cwd: "${secret:KEY}", secrets: { KEY: "k" } };
  const { body } = await scene.gatehouse.request("PUT", "/config", {
    oauth_providers: [{ id: "github", provider_id: "github", client_id: "id", client_secret: "secret" }],
    servers: [{ ...server, tools: { pid: { auth: { provider: "github" } } } }],
  });
  expect(body.error.issues.map(({ path }) => path)).toEqual(["servers.0.cwd", "servers.0.tools.pid.auth"]);
});

it("leaves no child running after kill -9", async () => {
  const gatehouse = await spawnGatehouse({ DATABASE_URL: await createDatabase() });
  onTestFinished(() => gatehouse.stop("SIGKILL"));
  await gatehouse.apply({ servers: [{ name: "local", prefix: "", ...stdioUpstream("--stubborn") }] });
  await expect.poll(async () => (await gatehouse.api("GET", "/servers/local")).status).toBe("healthy");
  const key = await gatehouse.agentKey();
  const pids = await Promise.all(
    ["pid", "spawn"].map(async (tool) => textOf((await gatehouse.callTool(key, tool)).result)),
  );
  expect(pids.map(isRunning)).toEqual([true, true]);
  await gatehouse.stop("SIGKILL");
  await expect.poll(() => pids.map(isRunning)).toEqual([false, false]);
}, 90_000);

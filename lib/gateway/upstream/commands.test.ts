import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { stdioUpstream } from "@/lib/testing/mcp";
import { useScene } from "@/lib/testing/mcp/scene";
import { Session } from "./session";

const scene = useScene();

function newFolder() {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "gatehouse-command-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

it("runs a command in its folder, and starts it anew when that changes", async () => {
  const [first, second] = [newFolder(), newFolder()];
  const folderOfChild = async () => JSON.parse(await scene.call("up_started")).cwd;
  await scene.serve([{ name: "up", ...stdioUpstream("--tell"), cwd: first }]);
  await expect.poll(folderOfChild).toBe(first);
  await scene.gatehouse.api("PATCH", "/servers/up", { cwd: second });
  await expect.poll(folderOfChild).toBe(second);
});

it.each([
  [{ command: "gatehouse-no-such-command -y server" }, /whole command line.*arguments in args$/],
  [{ command: "gatehouse-no-such-command" }, /no program of that name is on the PATH/],
  [{ command: "~/bin/server" }, /no shell to fill in ~/],
  [{ ...stdioUpstream(), cwd: "/gatehouse-no-such-folder" }, /cwd, does not exist$/],
  [{ ...stdioUpstream(), cwd: import.meta.filename }, /cwd is not a folder$/],
])("names why %j does not start", async (settings, cause) => {
  await scene.serve([]);
  const saved = await scene.gatehouse.api("POST", "/servers", { name: "up", ...settings });
  expect(saved).toMatchObject({ status: "unreachable", error: expect.stringMatching(cause) });
});

it("shows no piece of a secret where a command's error output is cut", async () => {
  const secret = 'Qx7"Lm2\\Vz8/Rt4+Wp6Yb1Hs5';
  const script = "process.stderr.write(JSON.stringify(process.argv[1]) + '.'.repeat(process.argv[2]))";
  await scene.serve([]);
  for (const after of [0, 1990, 2000 + 9 * secret.length - 12]) {
    const args = ["-e", script, "${secret:KEY}", String(after)];
    const server = { name: `after${after}`, command: process.execPath, args, secrets: { KEY: secret } };
    const { error } = await scene.gatehouse.api("POST", "/servers", server);
    expect(error).toMatch(/ended \(exit code 0\): (?:"\*{3}")?\.*$/);
    await scene.serve([]);
  }
});

it("does not call a command unreachable while it starts", async () => {
  const signal = path.join(newFolder(), "go");
  await scene.serve([]);
  const saved = await scene.gatehouse.api("POST", "/servers", { name: "up", ...stdioUpstream("--wait-for", signal) });
  expect(saved).toMatchObject({ status: "connecting", error: null });
  writeFileSync(signal, "");
  await expect.poll(() => scene.health("up").status).toBe("healthy");
});

it.each([
  ["url", 120_000, 120_000, 120_000],
  ["url", 3000, 10_000, 10_000],
  ["command", 120_000, 120_000, 120_000],
  ["command", 3000, 60_000, 10_000],
])("gives a %s with timeout_ms %i, %i ms to begin and %i ms to list", async (kind, timeout_ms, toBegin, toList) => {
  const way = kind === "url" ? { url: (await scene.upstream({ tools: { echo: () => "" } })).url } : stdioUpstream();
  await scene.serve([]);
  const sent = vi.spyOn(Session.prototype, "request");
  onTestFinished(() => sent.mockRestore());
  const limitOf = (wanted) => sent.mock.calls.findLast(([method]) => method === wanted)?.[2].timeoutMs;
  await scene.serve([{ name: "up", ...way, timeout_ms }]);
  await expect.poll(() => [limitOf("initialize"), limitOf("tools/list")]).toEqual([toBegin, toList]);

  await scene.gatehouse.api("PATCH", "/servers/up", { timeout_ms: 300_000 });
  await scene.gatehouse.api("POST", "/servers/up/discover");
  expect(limitOf("tools/list")).toBe(300_000);
});

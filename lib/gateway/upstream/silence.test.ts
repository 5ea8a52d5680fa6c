import { afterAll, beforeAll, describe, it, vi } from "vitest";
import { stdioUpstream, textOf } from "@/lib/testing/mcp";
import { startFaultyUpstream } from "@/lib/testing/mcp/faulty-upstream";
import { createDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

const PATIENT = { timeout: 60_000, interval: 250 };

let gatehouse, key, upstreams;
beforeAll(async () => {
  upstreams = {
    legacy: await startFaultyUpstream("legacy"),
    sse: await startFaultyUpstream("sse"),
    shared: await startFaultyUpstream("legacy"),
  };
  gatehouse = await spawnGatehouse({ DATABASE_URL: await createDatabase() });
  const servers = Object.entries({
    legacy: upstreams.legacy.settings,
    sse: upstreams.sse.settings,
    shared: { ...upstreams.shared.settings, sessions: "shared" },
    stdio: stdioUpstream(),
  });
  await gatehouse.apply({ servers: servers.map(([name, settings]) => ({ name, ...settings, timeout_ms: 500 })) });
  key = await gatehouse.agentKey();
});
afterAll(() => Promise.all([gatehouse?.stop(), ...Object.values(upstreams).map(({ close }) => close())]));

const call = async (tool) => textOf((await gatehouse.callTool(key, tool)).result);
/** Calls until the answer is the tool's own, which is JSON. */
const answerOf = (tool) => vi.waitFor(async () => JSON.parse(await call(tool)), PATIENT);

// Each waits out the timeout of a discovery, so they do it together.
describe.concurrent("when it goes silent", { timeout: 120_000 }, () => {
  it("a child is ended and replaced", async ({ expect }) => {
    const pid = await answerOf("stdio_pid");
    process.kill(pid, "SIGSTOP");
    expect(await call("stdio_pid")).toMatch(/^\[-32003\]/);

    expect(await answerOf("stdio_pid")).not.toBe(pid);
    await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow("ESRCH"), PATIENT);
  });

  it.for(["legacy", "sse", "shared"])("a session with a %s server is ended and replaced", async (name, { expect }) => {
    const { sessions, unfinished } = upstreams[name];
    const silent = await answerOf(`${name}_session`);
    sessions.get(silent).isSilent = true;
    expect(await call(`${name}_session`)).toMatch(/^\[-32003\]/);

    const next = await answerOf(`${name}_session`);
    expect(next).not.toBe(silent);
    // All that stays open is the new session's stream, and that of discovery where users have their own.
    const areNew = () => [...unfinished].map((each) => each === sessions.get(next).stream);
    await expect.poll(areNew, PATIENT).toEqual(name === "shared" ? [true] : [false, true]);
    expect(unfinished.has(sessions.get(silent)?.stream)).toBe(false);
  });
});

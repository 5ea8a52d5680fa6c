import { randomBytes } from "node:crypto";
import http from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { childrenOf, descriptorsOf, MEMORY_PROBE, memoryOf } from "@/lib/testing/footprint";
import { stdioUpstream, textOf } from "@/lib/testing/mcp";
import { startFaultyUpstream } from "@/lib/testing/mcp/faulty-upstream";
import { createDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

const ROUNDS = 6;
const AT_ONCE = 5;
/** In the input of every call that meets a fault, so that calls which are kept show in the bytes. */
const BALLAST_BYTES = 100_000;
const PATIENT = { timeout: 30_000, interval: 20 };
const IS_LINUX = process.platform === "linux";
const OVER_HTTP = ["legacy", "modern", "sse"];

let gatehouse, key, upstreams, level, memory;

/** On a connection of its own, so that no client's pool counts among the gateway's descriptors. */
function send(name, input = {}) {
  const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
  const message = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name, arguments: input } };
  return http.request(gatehouse.mcpUrl, { method: "POST", headers, agent: false }).end(JSON.stringify(message));
}

async function call(name, input?) {
  const response = await new Promise((resolve, reject) =>
    send(name, input).on("response", resolve).on("error", reject),
  );
  return textOf(JSON.parse((await text(response)).match(/\{.*/g).at(-1)).result);
}

const ballast = () => ({ ballast: randomBytes(BALLAST_BYTES / 2).toString("hex") });
const several = (make) => Array.from({ length: AT_ONCE }, make);
const until = (check) => vi.waitUntil(check, PATIENT);
const recovered = (server) =>
  Promise.all([server, `${server}-hasty`].map((name) => until(async () => (await call(`${name}_echo`)) === "{}")));

async function fail(tool, problem) {
  expect(await call(tool, ballast()), tool).toMatch(problem);
}

async function vanish(server) {
  const hung = async () => Number(await call(`${server}_hung`));
  const before = await hung();
  const requests = several(() => send(`${server}_hang`, ballast()).on("error", () => {}));
  await until(async () => (await hung()) >= before + AT_ONCE);
  for (const request of requests) request.destroy();
}

/** The most destructive come first: a restart would sweep away what an earlier fault had leaked. */
function faultsOf(server) {
  const fatal = (tool, problem) => () => fail(`${server}_${tool}`, problem).then(() => recovered(server));
  const timeOut = (tool) => several(() => fail(`${server}-hasty_${tool}`, /^\[-32003\]/));
  const hasStreamPerCall = server === "legacy" || server === "modern";
  return [
    fatal("crash", /connection to the server was lost|process ended/),
    ...(server === "stdio" ? [] : [fatal("reset", /connection to the server was lost/)]),
    fatal("endless", /limit of 16 MiB/),
    () => Promise.all(several(() => fail(`${server}_garbage`, /not an MCP message/))),
    () => vanish(server),
    () => Promise.all([...timeOut("hang"), ...(hasStreamPerCall ? timeOut("chatter") : [])]),
  ];
}

async function repeatFaults(rounds) {
  const repeat = async (server) => {
    for (const fault of faultsOf(server)) for (let round = 0; round < rounds; round++) await fault();
  };
  await Promise.all([...OVER_HTTP, "stdio"].map(repeat));
}

/** Each server is configured twice, and an old one keeps a stream open for each session: the user's and discovery's. */
const AT_REST = {
  legacy: { connections: 4, sessions: 4 },
  modern: { connections: 0, sessions: 0 },
  sse: { connections: 4, sessions: 4 },
};
const seenByUpstreams = () =>
  Object.fromEntries(
    upstreams.map(({ connections, sessions }, at) => [
      OVER_HTTP[at],
      { connections: connections.size, sessions: sessions.size },
    ]),
  );
const descriptors = () => descriptorsOf(gatehouse.pid, gatehouse.env.DATABASE_URL).length;

/** A fault may end a session late. A user's is opened again only by their next call, and discovery's after a pause. */
async function expectAtRest() {
  const names = OVER_HTTP.flatMap((server) => [server, `${server}-hasty`]);
  const once = { headers: { connection: "close" } };
  await vi.waitFor(async () => {
    await Promise.all(names.map((name) => gatehouse.api("POST", `/servers/${name}/discover`, undefined, once)));
    await Promise.all(OVER_HTTP.map(recovered));
    await vi.waitFor(() => expect(seenByUpstreams()).toEqual(AT_REST), { timeout: 8000 });
  }, PATIENT);
}

beforeAll(async () => {
  upstreams = await Promise.all(OVER_HTTP.map(startFaultyUpstream));
  gatehouse = await spawnGatehouse({ DATABASE_URL: await createDatabase(), ...MEMORY_PROBE });
  const servers = [...upstreams.map(({ settings }) => settings), stdioUpstream()].flatMap((settings, at) => {
    const name = OVER_HTTP[at] ?? "stdio";
    // Only the hasty one times out, so that no timeout tidies up after the other faults.
    return [
      { name, ...settings, timeout_ms: 3_600_000 },
      { name: `${name}-hasty`, ...settings, timeout_ms: 150 },
    ];
  });
  const once = { headers: { connection: "close" } };
  await gatehouse.api("PUT", "/config", { version: 1, servers }, once);
  ({ key } = await gatehouse.api("POST", "/keys", { name: "test", kind: "agent", user: "ada" }, once));
  await until(async () =>
    (await gatehouse.api("GET", "/servers", undefined, once)).items.every(({ status }) => status === "healthy"),
  );

  // The first round fills caches and loads what is loaded on demand.
  await repeatFaults(1);
  await expectAtRest();
  memory = await memoryOf(gatehouse);
  if (IS_LINUX) level = { descriptors: descriptors(), children: childrenOf(gatehouse.pid).length };
  await repeatFaults(ROUNDS);
}, 240_000);
afterAll(() => Promise.all([gatehouse?.stop(), ...upstreams.map(({ close }) => close())]));

it("leaves the upstreams no connection or session but those in use", { timeout: 60_000 }, expectAtRest);

it.runIf(IS_LINUX)("has no more descriptors than before the faults", async () => {
  await expect.poll(descriptors).toBeLessThanOrEqual(level.descriptors);
});

it.runIf(IS_LINUX)("has as many children as before the faults", async () => {
  await expect.poll(() => childrenOf(gatehouse.pid)).toHaveLength(level.children);
  expect(childrenOf(gatehouse.pid)).toContain(Number(await call("stdio_pid")));
});

// Compiled code and the database's pools vary by about 1 MB and 100 objects. The bounds are what a single fault on a
// single transport would cost if its calls were kept: their inputs, or ten objects each.
it("holds no more memory than before the faults", { timeout: 90_000 }, async () => {
  const repeats = (ROUNDS - 1) * AT_ONCE;
  await vi.waitFor(
    async () => {
      const { bytes, objects } = await memoryOf(gatehouse);
      expect(bytes - memory.bytes, "more bytes").toBeLessThan(repeats * BALLAST_BYTES);
      expect(objects - memory.objects, "more objects").toBeLessThan(repeats * 10);
    },
    { timeout: 45_000, interval: 2000 },
  );
});

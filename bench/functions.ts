import { connect, median, printTable, RUN_SECONDS, runLoad } from "./harness";
import { echoCalls, openSession, startGoverned } from "./mcp";

const STUCK_CALLS = 16;
const ROUNDS = 3;

const FUNCTIONS = [
  { name: "trivial", source: "export default () => ({})" },
  { name: "rewrite", source: "export default ({ input }) => ({ input: { ...input, checked: true } })" },
  { name: "endless", source: "export default () => { for (;;); }" },
  { name: "hog", source: "export default () => { for (const all = []; ; ) all.push({ count: all.length }); }" },
];

const hookOf = (name: string, filter = "") => ({ name, event: "pre_tool_use", function: name, filter });

/** What a function hook adds to a call, and what calls that are stuck in other functions do to it. */
export async function benchFunctions(): Promise<void> {
  const { gatehouse, key, stop } = await startGoverned({ hooks: [] });
  const load = (connections: number, seconds = RUN_SECONDS / ROUNDS) =>
    runLoad({ url: gatehouse.mcpUrl, connections, seconds, prepare: echoCalls("bench_echo", key) });
  try {
    await gatehouse.apply({ functions: FUNCTIONS });
    const cases = [
      { name: "No hook", hooks: [] },
      { name: "A function that returns {}", hooks: [hookOf("trivial")] },
      { name: "A function that rewrites the input", hooks: [hookOf("rewrite")] },
    ].map((each) => ({ ...each, p50: [] as number[], perSecond: [] as number[] }));
    // The cases take turns, so that a drift of the machine touches all alike. The first round only warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const { hooks, p50, perSecond } of cases) {
        await gatehouse.apply({ hooks });
        const [one, many] = [await load(1), await load(32)];
        if (round === 0) continue;
        p50.push(one.p50);
        perSecond.push(many.perSecond);
      }
    }
    printTable(
      "Function hooks, 1 KB calls",
      cases.map(({ name, p50, perSecond }) => ({
        Hook: name,
        "p50 ms, one connection": median(p50),
        "Added ms": median(p50) - median(cases[0]?.p50 ?? []),
        "Calls/s, 32 connections": median(perSecond),
      })),
    );

    const rows = [];
    for (const name of ["endless", "hog"]) {
      const stuckHook = { ...hookOf(name, "has(ctx.input.stuck)"), timeout_ms: RUN_SECONDS * 1000 };
      await gatehouse.apply({ hooks: [stuckHook, hookOf("trivial")] });
      let peak = 0;
      const watch = setInterval(() => (peak = Math.max(peak, gatehouse.residentMegabytes())), 50);
      const stuck = Promise.all(Array.from({ length: STUCK_CALLS }, () => callStuck(gatehouse.mcpUrl, key)));
      const [{ p50, p99 }] = await Promise.all([load(1, RUN_SECONDS), stuck]).finally(() => clearInterval(watch));
      rows.push({ "Stuck in": name, "p50 ms": p50, "p99 ms": p99, "Peak resident MB": peak });
    }
    printTable(`The trivial function beside ${STUCK_CALLS} stuck calls`, rows);
  } finally {
    await stop();
  }
}

async function callStuck(url: string, key: string): Promise<void> {
  const { post, close } = connect(url);
  const rpc = await openSession(post, key);
  const { body } = await rpc("tools/call", { name: "bench_echo", arguments: { text: "", stuck: true } });
  await close();
  if (!/\[-3200[03]\]/.test(body)) throw new Error(`A stuck call was not refused: ${body.slice(0, 300)}`);
}

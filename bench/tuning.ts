import { figure, MANY, takeTurns } from "./calls";
import { median, printTable, quantile, runLoad, type Measured } from "./harness";
import { echoCalls, startGoverned } from "./mcp";
import { overload } from "./overload";

const skipping = (name: string) => ({ GATEHOUSE_SKIP_TUNING: name });

/** Each process settles at a speed of its own, so one pair would not be enough. */
const PAIRS = 6;
const WARM_UP_SECONDS = 10;

/** The runs of a process with the tuning, and of one without. */
async function comparePair(name: string): Promise<Measured[][]> {
  const instances = [];
  try {
    for (const skipped of ["", name]) instances.push(await startGoverned({ env: skipping(skipped) }));
    const paths = instances.map(({ gatehouse, key }) => ({
      name,
      url: gatehouse.mcpUrl,
      prepare: echoCalls("bench_echo", key),
    }));
    for (const path of paths) await runLoad({ ...path, connections: MANY.connections, seconds: WARM_UP_SECONDS });
    return await takeTurns(paths, { ...MANY, seconds: MANY.seconds / 3 });
  } finally {
    await Promise.all(instances.map(({ stop }) => stop()));
  }
}

/** What switching off each part of lib/server/node-tuning costs, in the benchmark that it serves. */
export async function benchTuning(): Promise<void> {
  const ratios: number[] = [];
  while (ratios.length < PAIRS) {
    const [tuned, plain] = await comparePair("contexts");
    ratios.push(figure("perSecond", plain, tuned));
  }
  printTable("1 KB echo calls on 32 connections", [
    {
      "Switched off": "contexts",
      "Of the rate with it, mean": ratios.reduce((sum, ratio) => sum + ratio) / PAIRS,
      "In each pair": ratios.map((ratio) => ratio.toFixed(2)).join(", "),
    },
  ]);

  const rows = [];
  for (const name of ["", "acceptors"]) {
    const { shedAtOnce } = await overload(skipping(name));
    rows.push({
      "Switched off": name || "Nothing",
      "p50 ms": median(shedAtOnce),
      "p99 ms": quantile(shedAtOnce, 0.99),
    });
  }
  printTable("503 under overload, to a caller that has just connected", rows);
}

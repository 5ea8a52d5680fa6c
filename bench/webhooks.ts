import { setTimeout as sleep } from "node:timers/promises";
import { addAutomation, SECRET, signedHeaders } from "@/lib/testing/automations";
import { printTable, runLoad, startBenchGatehouse, type BenchGatehouse } from "./harness";

const BODY = JSON.stringify({ email: "dana@example.org", status: "terminated", note: "x".repeat(950) });
const STEPS = [{ id: "pause", type: "wait", seconds: 0, if: 'ctx.trigger.status == "terminated"' }];

/** Signed 1 KB events. Each is committed with its run before the answer, and the worker runs them meanwhile. */
export async function benchWebhooks(): Promise<void> {
  const gatehouse = await startBenchGatehouse();
  try {
    await measure(gatehouse, 32, 1);
    const rows = [await measure(gatehouse, 1), await measure(gatehouse, 32)];
    printTable("Webhooks: HMAC, 1 KB events, a run of one step for each", rows);
  } finally {
    await gatehouse.stop();
  }
}

async function measure(gatehouse: BenchGatehouse, connections: number, seconds?: number) {
  const { name, url } = await addAutomation(gatehouse, STEPS);
  const started = performance.now();
  const { count, perSecond, p50, p99 } = await runLoad({
    url,
    connections,
    seconds,
    prepare: (post) => async () => {
      const { status, body } = await post(signedHeaders(SECRET, BODY), BODY);
      if (status !== 200 || !body.includes('"triggered":true')) throw new Error(`An event got ${status}: ${body}`);
    },
  });

  const countOf = async (condition: string): Promise<number> =>
    (await gatehouse.sql(`SELECT count(*)::int FROM automation_runs WHERE automation = $1 AND ${condition}`, [name]))[0]
      .count;
  while ((await countOf("due_at IS NOT NULL")) > 0) await sleep(100);
  const runsPerSecond = (count / (performance.now() - started)) * 1000;
  const succeeded = await countOf("status = 'succeeded'");
  if (succeeded !== count) throw new Error(`${count} events were accepted, but ${succeeded} runs succeeded`);
  return {
    Connections: connections,
    "Accepted/s": perSecond,
    "p50 ms": p50,
    "p99 ms": p99,
    "Runs finished/s": runsPerSecond,
  };
}

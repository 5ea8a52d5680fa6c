import { setTimeout as sleep } from "node:timers/promises";
import { spawnGatehouse } from "@/lib/testing/process";
import { median, printTable } from "./harness";
import { STANDARD_HOOKS, startGoverned } from "./mcp";

const CHANGES = 30;
const DENY_ALL = {
  name: "deny",
  event: "pre_tool_use",
  pattern: "rules",
  options: { default_action: "deny", rules: [] },
};
const DROP_LISTENERS =
  "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'gatehouse listener'";

/** From sending a change to one replica until a call on another obeys it. */
export async function benchChanges(): Promise<void> {
  const { gatehouse, key, stop } = await startGoverned();
  const other = await spawnGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
  const isDenied = async () => (await other.callTool(key, "bench_echo", { text: "" })).result.isError === true;

  async function timeChanges(Replicas: string, before?: () => Promise<void>) {
    const times = [];
    for (let change = 0; change < CHANGES; change++) {
      // At no fixed point of the other replica's polling.
      await sleep(Math.random() * 400);
      await before?.();
      const denies = change % 2 === 0;
      const start = performance.now();
      await gatehouse.apply({ hooks: denies ? [...STANDARD_HOOKS, DENY_ALL] : STANDARD_HOOKS });
      while ((await isDenied()) !== denies) await sleep(2);
      times.push(performance.now() - start);
    }
    return { Replicas, "Median ms": median(times), "Longest ms": Math.max(...times) };
  }
  async function dropListeners() {
    while ((await gatehouse.sql(DROP_LISTENERS)).length < 2) await sleep(600);
  }

  try {
    printTable(`${CHANGES} changes, until in force on another replica`, [
      await timeChanges("Listening"),
      await timeChanges("`LISTEN` connections just dropped", dropListeners),
    ]);
  } finally {
    await other.stop();
    await stop();
  }
}

import { printTable, runLoad } from "./harness";
import { echoCalls, startGoverned } from "./mcp";

const MINUTES = Number(process.env.BENCH_MINUTES ?? 10);

export async function benchSoak(): Promise<void> {
  const { gatehouse, key, stop } = await startGoverned();
  try {
    // With the dashboard's code loaded, as it is once anyone has signed in.
    await fetch(`${gatehouse.url}/sign-in`).then((page) => page.text());
    const rows = [];
    for (let minute = 1; minute <= MINUTES; minute++) {
      const load = await runLoad({
        url: gatehouse.mcpUrl,
        connections: 32,
        seconds: 60,
        prepare: echoCalls("bench_echo", key),
      });
      rows.push({ Minute: minute, "Calls/s": load.perSecond, "Resident MB": gatehouse.residentMegabytes() });
    }
    printTable("Full load on 32 connections, without a pause", rows);
  } finally {
    await stop();
  }
}

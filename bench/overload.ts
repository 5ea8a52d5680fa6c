import { setTimeout as sleep } from "node:timers/promises";
import { median, printTable, quantile, runLoad } from "./harness";
import { echoCalls, KILOBYTE_OF_TEXT, resultOf, startGoverned } from "./mcp";

const CONNECTIONS = 2000;

/** Twice as many callers as there is room for, on a tool that takes a second. Gives the times of each kind of answer. */
export async function overload(env: Record<string, string> = {}) {
  const { gatehouse, key, stop } = await startGoverned({ env });
  const headers = {
    authorization: `Bearer ${key}`,
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
  };
  const params = { name: "bench_slow", arguments: { text: KILOBYTE_OF_TEXT } };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params });
  const times = { served: [] as number[], shed: [] as number[], shedAtOnce: [] as number[] };
  try {
    await runLoad({ url: gatehouse.mcpUrl, connections: 32, prepare: echoCalls("bench_echo", key) });
    await runLoad({
      url: gatehouse.mcpUrl,
      connections: CONNECTIONS,
      seconds: 15,
      prepare: (post) => {
        let hasConnected = false;
        return async () => {
          // Callers arrive over two seconds, not in one instant.
          if (!hasConnected) await sleep(Math.random() * 2000);
          const start = performance.now();
          const answer = await post(headers, body);
          const isShed = answer.status === 503 && answer.headers["retry-after"] !== undefined;
          if (!isShed) resultOf(answer);
          times[isShed ? (hasConnected ? "shed" : "shedAtOnce") : "served"].push(performance.now() - start);
          hasConnected = true;
          if (isShed) await sleep(Number(answer.headers["retry-after"]) * 1000);
        };
      },
    });
    return { ...times, megabytes: Math.round(gatehouse.residentMegabytes()) };
  } finally {
    await stop();
  }
}

export async function benchOverload(): Promise<void> {
  const { megabytes, ...times } = await overload();
  const row = (Answer: string, ms: number[]) => ({
    Answer,
    Count: ms.length,
    "p50 ms": median(ms),
    "p99 ms": quantile(ms, 0.99),
  });
  printTable(`${CONNECTIONS} callers of a one-second tool. Resident memory: ${megabytes} MB.`, [
    row("Result", times.served),
    row("503 with `Retry-After`", times.shed),
    row("The same, to a caller that has just connected", times.shedAtOnce),
  ]);
}

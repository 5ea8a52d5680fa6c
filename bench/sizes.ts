import { connect, medianMs, printTable } from "./harness";
import { openSession, resultOf, startGoverned } from "./mcp";

const TOOLS = 5000;

export async function benchSizes(): Promise<void> {
  const { gatehouse, key, stop } = await startGoverned({ extraTools: TOOLS - 4 });
  const connection = connect(gatehouse.mcpUrl);
  try {
    const rpc = await openSession(connection.post, key);
    async function listTools() {
      const { tools } = resultOf<{ tools: object[] }>(await rpc("tools/list", {}));
      if (tools.length !== TOOLS) throw new Error(`${tools.length} tools were listed`);
    }
    async function readRows(bytes: number) {
      const { content } = resultOf(await rpc("tools/call", { name: "bench_rows", arguments: { bytes } }));
      if ((content[0]?.text.length ?? 0) < bytes * 0.99) throw new Error("The result is short");
    }

    printTable("Large answers, with the client's parsing. The five standard hooks run.", [
      { Request: "`tools/list` of 5,000 tools, first after a change", ms: await medianMs(1, listTools) },
      { Request: "`tools/list` of 5,000 tools, median of 21", ms: await medianMs(21, listTools) },
      { Request: "1 MB result of JSON rows, median of 21", ms: await medianMs(21, () => readRows(1e6)) },
      { Request: "10 MB result of JSON rows, median of 11", ms: await medianMs(11, () => readRows(1e7)) },
    ]);
  } finally {
    await Promise.all([connection.close(), stop()]);
  }
}

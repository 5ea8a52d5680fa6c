import { median, printTable, runLoad, startPeer, type Load, type Measured } from "./harness";
import { echoCalls, STANDARD_HOOKS, startGoverned } from "./mcp";

const ROUNDS = 3;

const IDLE_HOOKS = Array.from({ length: 200 }, (_, index) => ({
  name: `idle ${index}`,
  ...(index % 2
    ? { event: "pre_tool_use", pattern: "sensitive_file_guard" }
    : { event: "post_tool_use", pattern: "credit_card_blocking" }),
  filter: `ctx.tool_name.startsWith("other${index}_")`,
}));

const IDLE_USER_HOOKS = IDLE_HOOKS.map((hook, index) => ({ ...hook, filter: `"team${index}" in ctx.user.groups` }));

/** Filters on the input are the ones that must be evaluated for each call. */
const IDLE_INPUT_HOOKS = IDLE_HOOKS.map((hook, index) => ({ ...hook, filter: `has(ctx.input.field${index})` }));

interface Path extends Pick<Load, "url" | "prepare"> {
  name: string;
  hooks?: object[];
}

/** Every path takes its turn in each round, so that a slow spell of the machine falls on all of them. */
export async function benchCalls(): Promise<void> {
  const { upstream, gatehouse, key, stop } = await startGoverned();
  const proxy = await startPeer("proxy", upstream.url);
  const tunedProxy = await startPeer("proxy", upstream.url, "tuned");
  const governed = (name: string, tool: string, extraHooks: object[] = []): Path => ({
    name,
    url: gatehouse.mcpUrl,
    prepare: echoCalls(tool, key),
    hooks: [...STANDARD_HOOKS, ...extraHooks],
  });
  const paths: Path[] = [
    { name: "Upstream directly", url: upstream.url, prepare: echoCalls("echo") },
    { name: "mcp-proxy", url: proxy.url, prepare: echoCalls("echo") },
    { name: "mcp-proxy, with JSON answers and no event store", url: tunedProxy.url, prepare: echoCalls("echo") },
    governed("Gatehouse, `READ` tool", "bench_echo"),
    governed("Gatehouse, `WRITE` tool (two commits)", "bench_save"),
    governed("Gatehouse, `READ`, 200 more hooks for other tools", "bench_echo", IDLE_HOOKS),
    governed("Gatehouse, `READ`, 200 more hooks for other groups", "bench_echo", IDLE_USER_HOOKS),
    governed("Gatehouse, `READ`, 200 more hooks for other input", "bench_echo", IDLE_INPUT_HOOKS),
  ];

  try {
    const runs = paths.map(() => ({ many: [] as Measured[], one: [] as Measured[] }));
    let governedCalls = 0;
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, path] of paths.entries()) {
        if (path.hooks) await gatehouse.apply({ hooks: path.hooks });
        const warmUp = await runLoad({ ...path, connections: 32, seconds: round === 0 ? 3 : 1 });
        const many = await runLoad({ ...path, connections: 32 });
        const one = await runLoad({ ...path, connections: 1, seconds: 3 });
        runs[index]?.many.push(many);
        runs[index]?.one.push(one);
        if (path.hooks) governedCalls += warmUp.count + many.count + one.count;
      }
    }
    const [{ count }] = await gatehouse.sql("SELECT count(*)::int FROM tool_calls WHERE outcome = 'ALLOWED'");
    if (count !== governedCalls) throw new Error(`${governedCalls} calls were answered, but ${count} were recorded`);

    const rates = runs.map(({ many }) => median(many.map((run) => run.perSecond)));
    printTable(
      `1 KB echo calls, median of ${ROUNDS} rounds. All ${count} governed calls are in the audit.`,
      runs.map(({ many, one }, index) => ({
        Path: paths[index]?.name ?? "",
        "Calls/s, 32 connections": rates[index] ?? 0,
        "Times mcp-proxy": (rates[index] ?? 0) / (rates[1] ?? 1),
        "p99 ms, 32 connections": median(many.map((run) => run.p99)),
        "p50 ms, 1 connection": median(one.map((run) => run.p50)),
      })),
    );
  } finally {
    await Promise.all([proxy.stop(), tunedProxy.stop(), stop()]);
  }
}

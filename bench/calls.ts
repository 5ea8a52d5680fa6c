import { median, printTable, RUN_SECONDS, runLoad, startPeer, type Load, type Measured } from "./harness";
import { echoCalls, STANDARD_HOOKS, startGoverned } from "./mcp";

export const MANY = { connections: 32, rounds: 21, seconds: RUN_SECONDS / 5 };
const ONE = { connections: 1, rounds: 25, seconds: RUN_SECONDS / 20 };
/** The proxy keeps getting faster for this long. */
const WARM_UP_SECONDS = { proxy: 15, gatehouse: 3 };

/** Filters that never match, by what they read. Each hook has its own number in place of `#`. */
const IDLE_FILTERS = {
  tools: ['ctx.tool_name.startsWith("other#_")'],
  groups: ['"team#" in ctx.user.groups'],
  input: [
    "has(ctx.input.field#)",
    "has(ctx.input.amount) && ctx.input.amount > #",
    'ctx.input.text == "never #"',
    'ctx.input.text in ["a#", "b#", "c#"]',
    'ctx.input.text.startsWith("never #")',
    'ctx.input.text.contains("secret#")',
    'ctx.input.text.matches("(?i)drop table t#")',
    "size(ctx.input.text) > 5000#",
  ],
  // No one pass over the text rules these out.
  scans: ['ctx.input.text.matches("(?i)(drop|truncate) table t#")'],
};

/** 200 for each kind, in a project of that name. */
const IDLE_HOOKS = Object.entries(IDLE_FILTERS).flatMap(([project, filters]) =>
  Array.from({ length: 200 }, (_, index) => ({
    name: `idle ${project} ${index}`,
    project,
    ...(index < 100
      ? { event: "pre_tool_use", pattern: "sensitive_file_guard" }
      : { event: "post_tool_use", pattern: "credit_card_blocking" }),
    filter: filters[index % filters.length]?.replaceAll("#", String(index)),
  })),
);

export interface Path extends Pick<Load, "url" | "prepare"> {
  name: string;
  isGoverned?: boolean;
}

/** Each path's runs. The paths take short turns, so that a slow spell of the machine falls on all of them. */
export async function takeTurns(paths: Path[], { rounds, ...load }: typeof MANY): Promise<Measured[][]> {
  const runs = paths.map((): Measured[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, path] of paths.entries()) runs[index]?.push(await runLoad({ ...path, ...load }));
  }
  return runs;
}

/** The median of a figure over the rounds, or of its ratio to another path's in the same round. */
export function figure(name: keyof Measured, runs: Measured[] = [], others?: Measured[]): number {
  return median(runs.map((run, round) => run[name] / (others?.[round]?.[name] ?? 1)));
}

export async function benchCalls(): Promise<void> {
  const { upstream, gatehouse, key, stop } = await startGoverned();
  const proxy = await startPeer("proxy", upstream.url);
  const tunedProxy = await startPeer("proxy", upstream.url, "tuned");
  const governed = (name: string, tool: string, itsKey: string): Path => ({
    name: `Gatehouse, ${name}`,
    url: gatehouse.mcpUrl,
    prepare: echoCalls(tool, itsKey),
    isGoverned: true,
  });
  const withIdle = async (project: keyof typeof IDLE_FILTERS, what: string) =>
    governed(`\`READ\`, 200 more hooks ${what}`, "bench_echo", await gatehouse.agentKey(undefined, project));

  try {
    const projects = Object.keys(IDLE_FILTERS).map((name) => ({ name }));
    await gatehouse.apply({ projects, hooks: [...STANDARD_HOOKS, ...IDLE_HOOKS] });
    const paths: Path[] = [
      { name: "Upstream directly", url: upstream.url, prepare: echoCalls("echo") },
      { name: "mcp-proxy, with JSON answers and no event store", url: tunedProxy.url, prepare: echoCalls("echo") },
      { name: "mcp-proxy", url: proxy.url, prepare: echoCalls("echo") },
      governed("`READ` tool", "bench_echo", key),
      await withIdle("input", "for other input"),
      await withIdle("tools", "for other tools"),
      await withIdle("groups", "for other groups"),
      await withIdle("scans", "that each scan the input"),
      governed("`WRITE` tool (two commits)", "bench_save", key),
    ];
    const [PROXY, READ] = [2, 3];

    const warmUp: Measured[][] = [];
    for (const path of paths) {
      const seconds = WARM_UP_SECONDS[path.name.startsWith("mcp-proxy") ? "proxy" : "gatehouse"];
      warmUp.push([await runLoad({ ...path, connections: MANY.connections, seconds })]);
    }
    const many = await takeTurns(paths, MANY);
    const one = await takeTurns(paths, ONE);

    const answered = [warmUp, many, one]
      .flatMap((runs) => runs.filter((_, index) => paths[index]?.isGoverned).flat())
      .reduce((sum, run) => sum + run.count, 0);
    const [{ count }] = await gatehouse.sql("SELECT count(*)::int FROM tool_calls WHERE outcome = 'ALLOWED'");
    if (count !== answered) throw new Error(`${answered} calls were answered, but ${count} were recorded`);

    printTable(
      `1 KB echo calls, medians over the rounds. All ${count} governed calls are in the audit.`,
      paths.map(({ name, isGoverned }, index) => ({
        Path: name,
        "Calls/s, 32 connections": figure("perSecond", many[index]),
        "Times mcp-proxy's": figure("perSecond", many[index], many[PROXY]),
        "Times `READ`'s": isGoverned ? figure("perSecond", many[index], many[READ]) : "",
        "p99 ms": figure("p99", many[index]),
        "p50 ms, 1 connection": figure("p50", one[index]),
        "Times mcp-proxy's p50": figure("p50", one[index], one[PROXY]),
      })),
    );
  } finally {
    await Promise.all([proxy.stop(), tunedProxy.stop(), stop()]);
  }
}

import { connect, median, printTable, quantile, type BenchGatehouse } from "./harness";
import { KILOBYTE_OF_TEXT, openSession, resultOf, startGoverned, type Rpc } from "./mcp";

const CALLS = 100_000;
/** One call in this many holds what the hooks look for. */
const ONE_IN = 100;

/** Each call has its own input and output of about 1 KB. */
const RECORD_CALLS = `
  INSERT INTO tool_calls (id, time, user_id, project, tool, server, classification, door, method, outcome, duration_ms,
                          input, input_state, output, output_state, hooks, hook_marks)
  SELECT gen_random_uuid(), now() - interval '1 day' - n * interval '1 second', 'user' || n % 50 || '@example.org',
         'default', 'bench_echo', 'bench', 'READ', 'mcp', 'tools/call', 'ALLOWED', 1,
         json_build_object('text', $1::text, 'path', CASE WHEN hit THEN '.env' ELSE 'notes/' || n || '.md' END,
                           'limit', CASE WHEN hit THEN 5000 ELSE 10 END), 'whole',
         json_build_object('content', json_build_array(json_build_object('type', 'text', 'text', json_build_object(
           'order', n, 'note', $1::text, CASE WHEN hit THEN 'ssn' ELSE 'shelf' END, CASE WHEN hit THEN '512-44-0193' ELSE 'B' END,
           'paid_by', CASE WHEN hit THEN '4111 1111 1111 1111' ELSE 'transfer' END)::text))), 'whole', '[]', '{}'
  FROM generate_series(1, ${CALLS}) n, LATERAL (SELECT n % ${ONE_IN} = 0 AS hit) chosen`;

const DRAFTS = [
  { pattern: "sensitive_file_guard" },
  { pattern: "query_scope_limit" },
  { pattern: "pii_field_redaction" },
  { pattern: "credit_card_blocking" },
  { pattern: "pii_detection", event: "post_tool_use" },
  { pattern: "rules", event: "pre_tool_use", options: { rules: [{ when: "ctx.input.limit > 100", action: "deny" }] } },
];

async function timeReplay(gatehouse: BenchGatehouse, hook: object, until: string): Promise<number> {
  const start = performance.now();
  const { examined, denied, mutated } = await gatehouse.api("POST", "/hooks/replay", { hook, until });
  if (examined !== CALLS || denied + mutated !== CALLS / ONE_IN) {
    throw new Error(`${JSON.stringify(hook)} acted on ${denied + mutated} of ${examined} calls`);
  }
  return (performance.now() - start) / 1000;
}

async function latenciesUntil(rpc: Rpc, done: Promise<unknown>): Promise<number[]> {
  let isDone = false;
  const finished = done.finally(() => (isDone = true));
  const latencies: number[] = [];
  while (!isDone) {
    const start = performance.now();
    resultOf(await rpc("tools/call", { name: "bench_echo", arguments: { text: KILOBYTE_OF_TEXT } }));
    latencies.push(performance.now() - start);
  }
  await finished;
  return latencies;
}

export async function benchReplay(): Promise<void> {
  const { gatehouse, key, stop } = await startGoverned({ hooks: [] });
  const connection = connect(gatehouse.mcpUrl);
  try {
    await gatehouse.sql(RECORD_CALLS, [KILOBYTE_OF_TEXT]);
    // Otherwise the first replay would share the machine with the sealing of these records.
    await gatehouse.api("POST", "/audit/verify");
    await gatehouse.sql("VACUUM ANALYZE tool_calls");
    const until = new Date().toISOString();

    const rows = [];
    for (const hook of DRAFTS) {
      const seconds = await timeReplay(gatehouse, hook, until);
      rows.push({ Draft: `\`${hook.pattern}\``, Seconds: seconds, "Resident MB": gatehouse.residentMegabytes() });
    }
    printTable("Replay of 100,000 recorded calls, each with 1 KB of input and of output.", rows);

    const rpc = await openSession(connection.post, key);
    const live = await latenciesUntil(rpc, timeReplay(gatehouse, { pattern: "pii_field_redaction" }, until));
    printTable("Live calls on one connection during such a replay.", [
      { Calls: live.length, "p50 ms": median(live), "p99 ms": quantile(live, 0.99) },
    ]);
  } finally {
    await Promise.all([connection.close(), stop()]);
  }
}

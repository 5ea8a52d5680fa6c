import { hookSchema } from "@/lib/contracts/hooks";
import type { JsonObject } from "@/lib/contracts/json";
import { compilePolicy } from "@/lib/engine/policy";
import type { Call, Runners } from "@/lib/engine";

const MEGABYTE = 1_000_000;
const RUNS = 3;

/** Records of about 150 bytes, each with values of its own, so that no cache or shortcut flatters the result. */
function rowsOf(bytes: number, sensitive: boolean): JsonObject[] {
  return Array.from({ length: Math.ceil(bytes / 150) }, (_, index) => {
    const serial = String(100_000_000 + index);
    return {
      id: index,
      [sensitive ? "ssn" : "ref"]: sensitive ? serial.replace(/(...)(..)/, "$1-$2-") : `R${serial}x`,
      contact: sensitive ? `user${index}@example.org` : `user${index} of example org`,
      path: `reports/${index}/summary.txt`,
      limit: sensitive ? 500 : 10,
      created: 1_797_595_200_000 + index,
    };
  });
}

const CASES: [label: string, hook: JsonObject, sensitive: boolean][] = [
  ["pii_field_redaction, nothing to redact", { pattern: "pii_field_redaction" }, false],
  ["pii_field_redaction, a value in every row", { pattern: "pii_field_redaction" }, true],
  ["credit_card_blocking", { pattern: "credit_card_blocking" }, true],
  ["query_scope_limit, a limit in every row", { pattern: "query_scope_limit" }, true],
  ["write_authorization", { pattern: "write_authorization" }, false],
  ["sensitive_file_guard", { pattern: "sensitive_file_guard" }, false],
  ["pii_detection, nothing to redact", { pattern: "pii_detection", event: "post_tool_use" }, false],
  ["pii_detection, two values in every row", { pattern: "pii_detection", event: "post_tool_use" }, true],
  [
    "rules, a search of the whole output",
    {
      pattern: "rules",
      event: "post_tool_use",
      options: { rules: [{ output_match: "x contains CONFIDENTIAL", action: "deny" }] },
    },
    false,
  ],
];

const CALL: Call = {
  id: "bench",
  time: Date.now(),
  project: "default",
  user: { id: "bench", groups: [], attributes: {} },
  tool: {
    name: "t",
    toolkit: "s",
    upstreamName: "t",
    version: "1",
    source: "connector",
    classification: "READ",
    secretNames: [],
  },
  input: {},
};

async function medianMs(spec: JsonObject, rows: JsonObject[]): Promise<number> {
  const hook = hookSchema.parse({ name: "bench", ...spec });
  const policy = compilePolicy([hook], {} as Runners);
  const text = JSON.stringify({ rows });
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const started = performance.now();
    const { refusal } = await (hook.event === "pre_tool_use"
      ? policy.runPre({ ...CALL, input: { rows } })
      : policy.runPost(CALL, { content: [{ type: "text", text }] }));
    times.push(performance.now() - started);
    if (refusal) throw new Error(`The benchmark's payload was refused: ${refusal.reason}`);
  }
  return times.sort((a, b) => a - b)[RUNS >> 1] as number;
}

/** Prints the time that each pattern takes on 1 MB and 10 MB of JSON. */
export async function benchPatterns(): Promise<void> {
  console.log(`${`Pattern (median of ${RUNS})`.padEnd(44)}${"1 MB".padStart(12)}${"10 MB".padStart(12)}`);
  for (const [label, hook, sensitive] of CASES) {
    let line = label.padEnd(44);
    for (const megabytes of [1, 10]) {
      line += `${(await medianMs(hook, rowsOf(megabytes * MEGABYTE, sensitive))).toFixed(1)} ms`.padStart(12);
    }
    console.log(line);
  }
}

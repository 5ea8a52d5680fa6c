import { startBenchGatehouse, startPeer, type Answer, type Load, type Post } from "./harness";

const SENTENCE =
  "Order 48213 for the Leeds office shipped on 2026-03-14 with 12 items, and no one has complained so far. ";
export const KILOBYTE_OF_TEXT = SENTENCE.repeat(10).slice(0, 1024);

const filter = 'ctx.tool_name.startsWith("bench_")';

/** The five standard patterns. Every filter matches, so each hook runs on each call. */
export const STANDARD_HOOKS = [
  { name: "fields", event: "post_tool_use", pattern: "pii_field_redaction", filter },
  { name: "cards", event: "post_tool_use", pattern: "credit_card_blocking", filter },
  { name: "scope", event: "pre_tool_use", pattern: "query_scope_limit", filter },
  {
    name: "writes",
    event: "pre_tool_use",
    pattern: "write_authorization",
    options: { blocked_classifications: ["DESTRUCTIVE", "DANGEROUS"] },
    filter,
  },
  { name: "files", event: "pre_tool_use", pattern: "sensitive_file_guard", filter },
];

/** Gatehouse in front of the echo server, whose tools get the prefix `bench_`. */
export async function startGoverned({ hooks = STANDARD_HOOKS as object[], extraTools = 0, env = {} } = {}) {
  const upstream = await startPeer("echo", String(extraTools));
  const gatehouse = await startBenchGatehouse(env);
  await gatehouse.apply({ servers: [{ name: "bench", url: upstream.url }], hooks });
  const key = await gatehouse.agentKey();
  return { upstream, gatehouse, key, stop: () => Promise.all([gatehouse.stop(), upstream.stop()]) };
}

export interface Rpc {
  (method: string, params: object): Promise<Answer>;
  /** Without this, a server that keeps something for each session would grow from run to run. */
  end(): Promise<unknown>;
}

/** Initializes an MCP session on one connection. */
export async function openSession(post: Post, key?: string): Promise<Rpc> {
  const headers: Record<string, string> = {
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
    ...(key && { authorization: `Bearer ${key}` }),
  };
  let id = 0;
  const rpc: Rpc = (method, params) => post(headers, JSON.stringify({ jsonrpc: "2.0", id: ++id, method, params }));
  rpc.end = () => post(headers, "", "DELETE");
  const protocolVersion = "2025-11-25";
  const opened = await rpc("initialize", {
    protocolVersion,
    capabilities: {},
    clientInfo: { name: "bench", version: "1" },
  });
  const session = opened.headers["mcp-session-id"];
  Object.assign(headers, { "mcp-protocol-version": protocolVersion }, session && { "mcp-session-id": session });
  await post(headers, '{"jsonrpc":"2.0","method":"notifications/initialized"}');
  return rpc;
}

export function resultOf<Result = { content: { text: string }[] }>({ status, body }: Answer): Result {
  const { result } = JSON.parse(body.startsWith("{") ? body : (/^data: (.+)$/m.exec(body)?.[1] ?? "{}")) as {
    result?: Result & { isError?: boolean };
  };
  if (status !== 200 || !result || result.isError) throw new Error(`Wrong answer (${status}): ${body.slice(0, 300)}`);
  return result;
}

/** 1 KB echo calls, each with its own text and each answer checked. */
export function echoCalls(tool: string, key?: string): Load["prepare"] {
  return async (post) => {
    const rpc = await openSession(post, key);
    let count = 0;
    const call = async () => {
      const text = `${count++} ${KILOBYTE_OF_TEXT}`.slice(0, 1024);
      const answer = await rpc("tools/call", { name: tool, arguments: { text } });
      if (resultOf(answer).content[0]?.text !== text) throw new Error(`Wrong echo: ${answer.body.slice(0, 300)}`);
    };
    return Object.assign(call, { end: rpc.end });
  };
}

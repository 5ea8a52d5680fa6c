import { onTestFinished } from "vitest";
import { startTarget } from "@/lib/testing/automations";
import { startHookServer } from "@/lib/testing/extensions/hook-server";
import { startUpstream } from "@/lib/testing/mcp";
import { form } from "@/lib/testing/mcp/conformance/content";
import { inRounds } from "@/lib/testing/mcp/conformance/input-required";
import { createDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

/** Every marker starts with this, and ends with the place where it was planted, so that a leak names its source. */
export const STEM = "zq7marker";

/** Who takes a marker out: a pre hook, a block, a post hook, a function, an extension, or nothing. */
export type Finder = "pre" | "block" | "post" | "function" | "extension" | "none";

export const marker = (finder: Finder, place: string) => `${STEM}_${finder}_${place}`;
/** Written so that the configuration, which holds it, has no marker. */
const pattern = (finder: Finder) => `[${STEM[0]}]${STEM.slice(1)}_${finder}_\\w+`;

const detection = (name: string, event: string, finder: Finder, more: object = {}) => ({
  ...{ name, event, pattern: "pii_detection" },
  options: {
    types: [],
    custom_patterns: [{ name: "marker", pattern: pattern(finder), replacement: "[GONE]" }],
    ...more,
  },
});

const approval = (tool: string, priority: number) => ({
  ...{ name: `Approve ${tool}`, pattern: "require_approval", priority, options: { wait_s: 0 } },
  filter: `ctx.tool_name == "old_${tool}"`,
});

const FUNCTION = `export default ({ input }) => {
  console.log(input);
  return { input: JSON.parse(JSON.stringify(input).replace(/${pattern("function")}/g, "[GONE]")) };
}`;

/** Two real processes that log everything, with servers of both generations and every kind of hook. */
export async function startScene(keepsPayloads: boolean) {
  const question = form("Who?", { name: { type: "string" } });
  const echo = (input: object) => input;
  const tools = {
    ...{ write: echo, early: echo, late: echo },
    look: () => ({ found: marker("post", "result") }),
    read: { annotations: { readOnlyHint: true }, handler: echo },
    fail: (input: object) => ({ isError: true, content: [{ type: "text", text: JSON.stringify(input) }] }),
  };
  const [old, modern, extension, target, DATABASE_URL] = await Promise.all([
    startUpstream({
      tools: { ...tools, ask: (_input, { mcpReq }) => mcpReq.send(question as never) },
      prompts: { greet: ({ who }) => `Hello ${who}` },
      resources: { "doc://pages/{id}": (uri) => uri },
    }),
    startUpstream({ generation: "modern", tools: { ...tools, ask: inRounds([{ question }], "state") } }),
    startHookServer(),
    startTarget(),
    createDatabase(),
  ]);
  onTestFinished(async () => void (await Promise.all([old.close(), modern.close(), extension.close(), target.stop()])));
  extension.replies.pre = ({ inputs }) => ({
    code: "OK",
    override: { inputs: JSON.parse(JSON.stringify(inputs).replace(new RegExp(pattern("extension"), "g"), "[GONE]")) },
  });

  async function startReplica() {
    const replica = await spawnGatehouse({ DATABASE_URL, GATEHOUSE_LOG_LEVEL: "trace" });
    onTestFinished(() => void replica.stop("SIGKILL"));
    return replica;
  }
  const gatehouse = await startReplica();
  await gatehouse.apply({
    settings: { audit_payloads: keepsPayloads },
    servers: [
      { name: "old", url: old.url },
      { name: "new", url: modern.url },
    ],
    functions: [
      { name: "redact", source: FUNCTION },
      { name: "same", source: "export default (input) => input" },
    ],
    extensions: [{ name: "redact", endpoints: { pre: extension.endpoints.pre } }],
    hooks: [
      approval("early", 1),
      { name: "Guard", pattern: "sensitive_file_guard", priority: 5 },
      { ...detection("Block", "pre_tool_use", "block", { mode: "block" }), priority: 10 },
      detection("Redact", "pre_tool_use", "pre"),
      { name: "Function", event: "pre_tool_use", function: "redact", filter: "has(ctx.input.code)" },
      { name: "Extension", event: "pre_tool_use", extension: "redact", filter: "has(ctx.input.code)" },
      approval("late", 900),
      detection("Redact results", "post_tool_use", "post"),
    ],
  });
  const [other, agentKey, serviceKey] = await Promise.all([
    startReplica(),
    gatehouse.agentKey("dana"),
    gatehouse.createKey({ kind: "service" }),
  ]);

  /** An input for each way in which a call can go. Without payloads, a value that no hook finds may not stay either. */
  function inputs(place: string) {
    const unseen = keepsPayloads ? {} : { note: marker("none", place) };
    const passing = { to: marker("pre", place), about: `It is ${marker("post", place)} today`, ...unseen };
    return {
      passing,
      coded: { ...passing, code: [marker("function", place), marker("extension", place)] },
      guarded: { path: ".env", to: marker("pre", `${place}_unreached`), ...unseen },
      blocked: { to: marker("block", place), cc: marker("pre", `${place}_denied`), ...unseen },
    };
  }
  return {
    gatehouse,
    other,
    agentKey,
    serviceKey,
    target,
    upstreams: [old, modern],
    inputs,
    databaseUrl: DATABASE_URL,
  };
}

export type Scene = Awaited<ReturnType<typeof startScene>>;

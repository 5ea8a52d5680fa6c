import { hookSchema } from "@/lib/contracts/hooks";
import { stringifyJson } from "@/lib/contracts/json";
import { compilePolicy } from "@/lib/engine/policy";

export const NOON_ON_A_WEDNESDAY = Date.parse("2026-03-11T12:00:00Z");

export const toolOf = (facts = {}) => ({
  name: "hr_lookup",
  toolkit: "hr",
  upstreamName: "lookup",
  version: "1",
  source: "connector",
  classification: "READ",
  secretNames: [],
  ...facts,
});

export const userOf = (id, more = {}) => ({ id, groups: [], attributes: {}, ...more });

export const callOf = (facts = {}) => ({
  id: "call-1",
  time: NOON_ON_A_WEDNESDAY,
  project: "default",
  user: userOf("dana@example.org"),
  tool: toolOf(),
  input: {},
  ...facts,
});

export const textResult = (text) => ({ content: [{ type: "text", text }] });

export const hookOf = (hook) => hookSchema.parse({ name: "Hook", ...hook });

/** A hook with `handler` runs it as its function, or as its extension if it names one. */
export function policyOf(hooks, runners = {}) {
  const handlers = new Map(hooks.map(({ name = "Hook", handler }) => [name, handler]));
  const parsed = hooks.map(({ handler, ...hook }) =>
    hookOf(handler && !hook.extension ? { function: "f", ...hook } : hook),
  );
  const handlerOf = ({ name }) => handlers.get(name);
  return compilePolicy(parsed, { functionHook: handlerOf, extensionHook: handlerOf, ...runners });
}

export function runPre(pattern, input, options = {}, call = {}) {
  return policyOf([{ pattern, options, event: "pre_tool_use" }]).runPre(callOf({ input, ...call }));
}

/** Adds `text`, the first block's, and `sent`, all that the client gets. */
export function runPost(pattern, output, options = {}) {
  const given = typeof output === "string" ? textResult(output) : output;
  const outcome = policyOf([{ pattern, options, event: "post_tool_use" }]).runPost(callOf(), given);
  return { ...outcome, text: outcome.result.content?.[0]?.text, sent: stringifyJson(outcome.result) };
}

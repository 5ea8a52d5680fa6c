import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { wholeInput } from "./also-sent";
import { filterContext } from "./filter";
import type { Call } from "./index";
import { findsSensitiveValues } from "./patterns";
import type { Plan } from "./stage";
import type { Step } from "./step";

// A call that ends early is still stored, and must not keep what the hooks that it never reached would have removed.

/** The enforcing steps that the call may meet. A filter that fails, or that needs the output, rules nothing out. */
function stepsFor({ steps }: Plan, call: Call): Step[] {
  const context = filterContext(call);
  const mayMatch = ({ filter, hook }: Step) => {
    try {
      return (hook.event === "post_tool_use" && /\boutput\b/.test(hook.filter ?? "")) || filter.matches(context);
    } catch {
      return true;
    }
  };
  return steps.flatMap(({ step, conditional }) => (!step.shadow && (!conditional || mayMatch(step)) ? step : []));
}

/** What the plan's patterns find in the call. Without a result, post hooks are shown its input as if it were one. */
export function foresee(plan: Plan, call: Call, result?: ToolResult): string[] {
  const finders = { ...plan, steps: plan.steps.filter(({ step }) => findsSensitiveValues(step.hook)) };
  if (finders.steps.length === 0) return [];
  const echo = result ?? { content: [], structuredContent: wholeInput(call) };
  return stepsFor(finders, call).flatMap(({ hook, handler }) => {
    try {
      const verdict = hook.event === "pre_tool_use" ? handler.pre(call) : handler.post(call, echo);
      return verdict instanceof Promise ? [] : (verdict.sensitive ?? []);
    } catch {
      // Input that a pattern cannot read is not scrubbed when the pattern does run, either.
      return [];
    }
  });
}

/** Whether a function or an extension is still to come. Only running it would tell what it redacts. */
export function meetsCode(plan: Plan, call: Call): boolean {
  return stepsFor(plan, call).some(({ hook }) => !hook.pattern);
}

export function stepsAfter(plan: Plan, hook: string | undefined): Plan {
  return { ...plan, steps: plan.steps.slice(plan.steps.findIndex(({ step }) => step.hook.name === hook) + 1) };
}

export function stepsFrom(plan: Plan, hook: string): Plan {
  return { ...plan, steps: plan.steps.slice(plan.steps.findIndex(({ step }) => step.hook.name === hook)) };
}

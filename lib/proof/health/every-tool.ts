import type { Changed } from "@/lib/config/store";
import type { HookEvent } from "@/lib/contracts/audit";
import { CLASSIFICATIONS, toolSourceSchema } from "@/lib/contracts/gateway/tools";
import { everyToolNotice } from "@/lib/contracts/hooks/every-tool";
import type { ToolFacts } from "@/lib/engine";
import { compileFilter } from "@/lib/engine/filter";

/** Tools yet to come. A filter that names the only server there is has been narrowed on purpose. */
const UNKNOWN_TOOLS = CLASSIFICATIONS.flatMap((classification) =>
  toolSourceSchema.options.map((source): ToolFacts => ({
    name: "another_tool",
    toolkit: "another",
    upstreamName: "tool",
    version: "",
    source,
    classification,
    secretNames: [],
  })),
);

/** Whether a valid filter matches every call, to the tools of today and to any others. */
export function matchesEveryTool(source: string | undefined, event: HookEvent, tools: readonly ToolFacts[]): boolean {
  const filter = compileFilter(source, event);
  return [UNKNOWN_TOOLS, tools].every((each) => each.every((tool) => filter.forTool(tool) === true));
}

/** One for each hook that these changes save, that is then enforced, and that matches every tool. */
export function everyToolWarnings({ changes, snapshot }: Changed, tools: readonly ToolFacts[]): string[] {
  return changes.flatMap(({ section, name }) => {
    const hook = section === "hooks" ? snapshot.hooks.get(name) : undefined;
    if (!hook?.enabled || hook.mode !== "enforce" || !matchesEveryTool(hook.filter, hook.event, tools)) return [];
    return `Hook "${name}": ${everyToolNotice(hook)}`;
  });
}

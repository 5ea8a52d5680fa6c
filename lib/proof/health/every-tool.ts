import type { Changed } from "@/lib/config/store";
import type { HookEvent } from "@/lib/contracts/audit";
import { CLASSIFICATIONS, toolSourceSchema } from "@/lib/contracts/gateway/tools";
import { everyToolNotice, type Reach } from "@/lib/contracts/hooks/every-tool";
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

/** Where a valid filter matches every call, to the tools of today and to any others. */
export function reachOf(
  source: string | undefined,
  event: HookEvent,
  tools: readonly ToolFacts[],
  projects: readonly string[],
): Reach {
  const filter = compileFilter(source, event);
  const all = [...UNKNOWN_TOOLS, ...tools];
  const everywhere = all.every((tool) => filter.forTool(tool) === true);
  return {
    matches_every_tool: everywhere,
    matches_every_tool_in: projects.filter((project) => everywhere || filter.coversProject(project, all)),
  };
}

/** One for each hook that these changes save, that is then enforced, and that matches every tool in some project. */
export function everyToolWarnings({ changes, snapshot }: Changed, tools: readonly ToolFacts[]): string[] {
  return changes.flatMap(({ section, name }) => {
    const hook = section === "hooks" ? snapshot.hooks.get(name) : undefined;
    if (!hook?.enabled || hook.mode !== "enforce") return [];
    const projects = hook.project === null ? [...snapshot.projects.keys()] : [hook.project];
    const notice = everyToolNotice(hook, reachOf(hook.filter, hook.event, tools, projects));
    return notice ? `Hook "${name}": ${notice}` : [];
  });
}

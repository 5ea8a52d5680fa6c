import type { FilterCheck, Hook } from "./index";

/** Where a filter matches every call. */
export type Reach = Pick<FilterCheck, "matches_every_tool" | "matches_every_tool_in">;

export const EVERY_TOOL = "It matches every tool";
const MAX_NAMED = 5;

function placeOf({ project }: Hook, reach: Reach): string | undefined {
  if (reach.matches_every_tool) return project === null ? "the organization" : `the project ${project}`;
  const names = reach.matches_every_tool_in.filter((name) => project === null || name === project);
  if (names.length <= 1) return names[0] && `the project ${names[0]}`;
  const rest = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  return `the projects ${new Intl.ListFormat("en-GB").format([...names.slice(0, MAX_NAMED), ...rest])}`;
}

/** What to say before this hook is enforced, if it matches every tool in a project where it runs. */
export function everyToolNotice(hook: Hook, reach: Reach): string | undefined {
  const place = placeOf(hook, reach);
  const verb = hook.pattern === "require_approval" ? "holds" : "judges";
  return place && `${EVERY_TOOL}, so it ${verb} every ${hook.event === "access" ? "tool" : "call"} in ${place}`;
}

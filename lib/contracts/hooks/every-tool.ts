import type { Hook } from "./index";

/** What to say before a hook that matches every tool is enforced. */
export function everyToolNotice({ pattern, project, event }: Hook): string {
  const place = project === null ? "the organization" : `the project ${project}`;
  const verb = pattern === "require_approval" ? "holds" : "judges";
  return `It matches every tool, so it ${verb} every ${event === "access" ? "tool" : "call"} in ${place}`;
}

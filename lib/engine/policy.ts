import type { HookEvent } from "@/lib/contracts/audit";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";
import { runAccess } from "./access";
import { Chain } from "./chain";
import { mayRewriteOutput } from "./patterns";
import { Stage } from "./stage";
import { compileStep } from "./step";
import type { ChainOutcome, MaybePromise, Policy, Runners } from "./index";

export { skippedHooks } from "./skipped-hooks";

export function compilePolicy(hooks: Iterable<Hook>, runners: Runners): Policy {
  const steps = [...hooks]
    .filter((hook) => hook.enabled)
    .sort(byRunningOrder)
    .map((hook) => compileStep(hook, runners));

  const stagesFor = (project: string | null): Record<HookEvent, Stage> => {
    const applying = steps.filter(({ hook }) => hook.project === null || hook.project === project);
    const stage = (event: HookEvent) => new Stage(applying.filter(({ hook }) => hook.event === event));
    return { access: stage("access"), pre_tool_use: stage("pre_tool_use"), post_tool_use: stage("post_tool_use") };
  };
  const organization = stagesFor(null);
  const projects = new Map([...new Set(steps.map(({ hook }) => hook.project))].map((name) => [name, stagesFor(name)]));
  const stagesOf = (project: string) => projects.get(project) ?? organization;

  return {
    hasAccessHooks: (project) => stagesOf(project).access.steps.length > 0,
    runAccess: (caller, tools) => runAccess(stagesOf(caller.project).access.steps, caller, tools),
    runPre(call) {
      const chain = new Chain(stagesOf(call.project).pre_tool_use.planFor(call), call, undefined);
      return after(chain.run(), (outcome) =>
        Object.assign(outcome, { input: chain.call.input, routing: chain.routing }),
      );
    },
    runPost(call, result) {
      const chain = new Chain(stagesOf(call.project).post_tool_use.planFor(call), call, result);
      return after(chain.run(), (outcome) => Object.assign(outcome, { result: chain.result }));
    },
    mayRewriteOutput: (project, tool) =>
      stagesOf(project)
        .post_tool_use.planForTool(tool)
        .steps.some(({ step }) => !step.shadow && mayRewriteOutput(step.hook)),
  };
}

function after<Outcome>(run: MaybePromise<ChainOutcome>, finish: (outcome: ChainOutcome) => Outcome) {
  return run instanceof Promise ? run.then(finish) : finish(run);
}

import type { HookEvent } from "@/lib/contracts/audit";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";
import { runAccess } from "./access";
import { Chain } from "./chain";
import { foresee, meetsCode, stepsAfter, stepsFrom } from "./foresee";
import { ignoresContent, mayRewriteOutput } from "./patterns";
import { Stage } from "./stage";
import { compileStep } from "./step";
import { compileMasking } from "./tokens/rules";
import type { Call, ChainOutcome, MaybePromise, Policy, PreOutcome, Runners } from "./index";

export { skippedHooks } from "./skipped-hooks";

export function compilePolicy(hooks: Iterable<Hook>, runners: Runners): Policy {
  const steps = [...hooks]
    .filter((hook) => hook.enabled)
    .sort(byRunningOrder)
    .map((hook) => compileStep(hook, runners));

  const stagesFor = (project: string | null) => {
    const applying = steps.filter(({ hook }) => hook.project === null || hook.project === project);
    const stage = (event: HookEvent) => new Stage(applying.filter(({ hook }) => hook.event === event));
    return {
      access: stage("access"),
      pre_tool_use: stage("pre_tool_use"),
      post_tool_use: stage("post_tool_use"),
      masking: compileMasking(applying.map(({ hook }) => hook)),
    };
  };
  const organization = stagesFor(null);
  const projects = new Map([...new Set(steps.map(({ hook }) => hook.project))].map((name) => [name, stagesFor(name)]));
  const stagesOf = (project: string) => projects.get(project) ?? organization;

  return {
    hasAccessHooks: (project) => stagesOf(project).access.steps.length > 0,
    runAccess: (caller, tools) => runAccess(stagesOf(caller.project).access.steps, caller, tools),
    runPre(call) {
      const stages = stagesOf(call.project);
      let plan = stages.pre_tool_use.planFor(call);
      if (call.isFollowUp) plan = { ...plan, steps: plan.steps.filter(({ step }) => !ignoresContent(step.hook)) };
      const chain = new Chain(plan, call, undefined);
      return after(chain.run(), (outcome): PreOutcome => {
        const { input, alsoSent } = chain.call;
        const pre = Object.assign(outcome, { input, alsoSent, routing: chain.routing });
        return pre.refusal ? withUnreached(pre, chain.call, stages) : pre;
      });
    },
    foresee: (call) => foresee(stagesOf(call.project).pre_tool_use.planFor(call), call),
    runPost(call, result) {
      const plan = stagesOf(call.project).post_tool_use.planFor(call);
      const chain = new Chain(plan, call, result);
      return after(chain.run(), (outcome) => {
        if (!outcome.refusal) return Object.assign(outcome, { result: chain.result, given: chain.given });
        // The result is not kept, but what the later hooks would find in it may stand in the input too.
        const unreached = foresee(stepsAfter(plan, outcome.refusal.hook), call, chain.result);
        return { ...outcome, result: chain.result, sensitive: outcome.sensitive.concat(unreached) };
      });
    },
    mayRewriteOutput: (project, tool, ofItsServer = [tool]) =>
      stagesOf(project).masking.mayRestoreTo(tool, ofItsServer) ||
      stagesOf(project)
        .post_tool_use.planForTool(tool)
        .steps.some(({ step }) => !step.shadow && mayRewriteOutput(step.hook)),
    masking: (project) => stagesOf(project).masking,
  };
}

/** Adds what the hooks after a refusal would have removed. A held call is likely to be made, so its post hooks count. */
function withUnreached(outcome: PreOutcome, call: Call, stages: Record<HookEvent, Stage>): PreOutcome {
  const pre = stages.pre_tool_use.planFor(call);
  const last = outcome.traces.at(-1);
  // A hook whose filter failed has not looked at the call.
  const unreached = last?.status === "FILTER_ERROR" ? stepsFrom(pre, last.name) : stepsAfter(pre, last?.name);
  const sensitive = [...new Set(outcome.sensitive.concat(foresee(unreached, call)))];
  if (!last?.approval_id) return { ...outcome, sensitive };
  const post = stages.post_tool_use.planFor(call);
  const isUnfitToKeep = meetsCode(unreached, call) || meetsCode(post, call);
  return { ...outcome, sensitive: sensitive.concat(foresee(post, call)), isUnfitToKeep };
}

function after<Outcome>(run: MaybePromise<ChainOutcome>, finish: (outcome: ChainOutcome) => Outcome) {
  return run instanceof Promise ? run.then(finish) : finish(run);
}

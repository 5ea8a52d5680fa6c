import { LRUCache } from "lru-cache";
import type { PlannedStep } from "./chain";
import type { Filter, Subject } from "./filter";
import type { Step } from "./step";
import type { Caller, ToolFacts } from "./types";

type Plan = readonly PlannedStep[];

const CALLERS_KEPT = 5000;

/**
 * The hooks of one event in one project. Filters are settled ahead as far as the tool and the caller decide them,
 * so that a hook for other tools or other people costs a call nothing.
 */
export class Stage {
  readonly #byTool = new WeakMap<ToolFacts, Plan>();
  #byCaller: LRUCache<string, { forTool: Plan; user: Caller["user"]; plan: Plan }> | undefined;

  constructor(readonly steps: readonly Step[]) {}

  planForTool(tool: ToolFacts): Plan {
    let plan = this.#byTool.get(tool);
    if (!plan) {
      const everyStep = this.steps.map((step) => ({ step, conditional: true }));
      this.#byTool.set(tool, (plan = settled(everyStep, (filter) => filter.forTool(tool))));
    }
    return plan;
  }

  planFor(subject: Subject): Plan {
    const { tool, project, user } = subject;
    const forTool = this.planForTool(tool);
    if (!forTool.some((planned) => planned.conditional)) return forTool;

    this.#byCaller ??= new LRUCache({ max: CALLERS_KEPT });
    const key = `${project}\0${user.id}\0${tool.name}`;
    const known = this.#byCaller.get(key);
    if (known?.forTool === forTool && isSameUser(known.user, user)) return known.plan;
    const plan = settled(forTool, (filter) => filter.forCaller(subject));
    this.#byCaller.set(key, { forTool, user, plan });
    return plan;
  }
}

function settled(plan: Plan, decide: (filter: Filter) => boolean | undefined): Plan {
  return plan.flatMap((planned) => {
    const matches = !planned.conditional || decide(planned.step.filter);
    return matches === false ? [] : [{ step: planned.step, conditional: matches === undefined }];
  });
}

/** A user's facts are immutable, so a change to them makes new objects. */
function isSameUser(left: Caller["user"], right: Caller["user"]): boolean {
  return left.id === right.id && left.groups === right.groups && left.attributes === right.attributes;
}

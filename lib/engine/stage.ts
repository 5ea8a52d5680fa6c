import { LRUCache } from "lru-cache";
import { Sieve, type Sift } from "./cel";
import type { Filter, Subject } from "./filter";
import type { Step } from "./step";
import type { Caller, ToolFacts } from "./index";

/** A step whose filter the tool does not rule out. */
export interface PlannedStep {
  readonly step: Step;
  /** Among all the steps of its stage. */
  readonly position: number;
  /** Whether the filter depends on the call. */
  readonly conditional: boolean;
}

export interface Plan {
  readonly steps: readonly PlannedStep[];
  /** Rules out conditional steps in bulk, by their positions. */
  readonly sift: Sift | undefined;
}

const CALLERS_KEPT = 5000;

/**
 * The hooks of one event in one project. Filters are settled ahead as far as the tool and the caller decide them,
 * so that a hook for other tools or other people costs a call nothing. Those that remain go through a sieve.
 */
export class Stage {
  readonly #byTool = new WeakMap<ToolFacts, Plan>();
  #byCaller: LRUCache<string, { forTool: Plan; user: Caller["user"]; plan: Plan }> | undefined;
  #sieve: Sieve | undefined;

  constructor(readonly steps: readonly Step[]) {}

  planForTool(tool: ToolFacts): Plan {
    let plan = this.#byTool.get(tool);
    if (!plan) {
      const everyStep = this.steps.map((step, position) => ({ step, position, conditional: true }));
      this.#byTool.set(tool, (plan = this.#settled(everyStep, (filter) => filter.forTool(tool))));
    }
    return plan;
  }

  planFor(subject: Subject): Plan {
    const { tool, project, user } = subject;
    const forTool = this.planForTool(tool);
    if (!forTool.steps.some((planned) => planned.conditional)) return forTool;

    this.#byCaller ??= new LRUCache({ max: CALLERS_KEPT });
    const key = `${project}\0${user.id}\0${tool.name}`;
    const known = this.#byCaller.get(key);
    if (known?.forTool === forTool && isSameUser(known.user, user)) return known.plan;
    const plan = this.#settled(forTool.steps, (filter) => filter.forCaller(subject));
    this.#byCaller.set(key, { forTool, user, plan });
    return plan;
  }

  #settled(before: readonly PlannedStep[], decide: (filter: Filter) => boolean | undefined): Plan {
    const steps = before.flatMap(({ step, position, conditional }) => {
      const matches = !conditional || decide(step.filter);
      return matches === false ? [] : [{ step, position, conditional: matches === undefined }];
    });
    const open = steps.filter(({ conditional }) => conditional).map(({ position }) => position);
    if (open.length === 0) return { steps, sift: undefined };
    this.#sieve ??= new Sieve(this.steps.map(({ filter }) => filter.needs));
    return { steps, sift: this.#sieve.siftFor(open) };
  }
}

/** A user's facts are immutable, so a change to them makes new objects. */
function isSameUser(left: Caller["user"], right: Caller["user"]): boolean {
  return left.id === right.id && left.groups === right.groups && left.attributes === right.attributes;
}

import type { Hook } from "@/lib/contracts/hooks";
import type { JsonObject } from "@/lib/contracts/json";
import {
  UNJUDGED_CAUSES,
  type ReplayResult,
  type ReplaySample,
  type UnjudgedCause,
} from "@/lib/contracts/proof/replay";
import { outputOf } from "@/lib/engine/output";
import type { Finding, Judgement } from "./judge";
import { refuserOf, wasWithheld } from "./reach";
import type { RecordedCall } from "./recorded-calls";

const SAMPLES_OF_EACH = 10;
/** Keys can be data, such as ids, so that no two calls share a path. */
const MAX_PATHS_COUNTED = 2000;
const MAX_PATHS_SHOWN = 20;

type Effect = keyof ReplayResult["users"];
interface Kept {
  readonly call: RecordedCall;
  readonly finding: Finding;
}

/** The calls that the draft would have treated in one way. */
class Group {
  count = 0;
  readonly users = new Set<string>();
  readonly #kept: Kept[] = [];

  add(call: RecordedCall, finding: Finding): void {
    this.count++;
    this.users.add(call.user);
    if (this.#kept.push({ call, finding }) <= SAMPLES_OF_EACH) return;
    // The oldest sample that a newer one resembles gives way, so that a busy user or tool does not hide the rest.
    const repeated = this.#kept.findIndex((older, index) =>
      this.#kept.some(
        ({ call: { tool, user } }, at) => at > index && tool === older.call.tool && user === older.call.user,
      ),
    );
    this.#kept.splice(Math.max(repeated, 0), 1);
  }

  get newestFirst(): Kept[] {
    return this.#kept.toReversed();
  }
}

/** Adds up a replay's judgements in bounded memory. */
export class Findings {
  examined = 0;
  timeouts = 0;
  readonly #hook: Hook;
  readonly #counts = { allowed: 0, not_reached: 0, matched: 0, already_denied: 0, newly_allowed: 0 };
  readonly #unjudged = Object.fromEntries(UNJUDGED_CAUSES.map((cause) => [cause, 0])) as Record<UnjudgedCause, number>;
  readonly #groups: Record<Effect, Group> = { denied: new Group(), mutated: new Group(), errors: new Group() };
  readonly #released = new Group();
  #refusedAnyway = 0;
  #withheldAnyway = 0;
  readonly #paths = new Map<string, number>();

  constructor(hook: Hook) {
    this.#hook = hook;
  }

  add(call: RecordedCall, judgement: Judgement): void {
    this.examined++;
    if (judgement.kind === "not_reached") return void this.#counts.not_reached++;
    if (judgement.kind === "unjudged") return void this.#unjudged[judgement.cause]++;

    const status = judgement.kind === "judged" ? judgement.trace.status : "ALLOWED";
    const passes = status === "ALLOWED" || status === "MUTATED";
    if (passes && refuserOf(call)?.name === this.#hook.name) this.#release(call, judgement);
    if (status === "ALLOWED") this.#counts.allowed++;
    if (judgement.kind !== "judged") return;

    this.#counts.matched++;
    if (status === "ALLOWED") return;
    this.#groups[status === "MUTATED" ? "mutated" : status === "DENIED" ? "denied" : "errors"].add(call, judgement);
    if (status === "DENIED" && call.outcome === "DENIED") this.#counts.already_denied++;
    if (!passes && call.outcome === "DENIED") this.#refusedAnyway++;
    if (!passes && wasWithheld(call)) this.#withheldAnyway++;
    if (status === "TIMEOUT") this.timeouts++;
    for (const path of new Set(judgement.trace.changed.map(withoutIndexes))) {
      const calls = this.#paths.get(path);
      if (calls !== undefined || this.#paths.size < MAX_PATHS_COUNTED) this.#paths.set(path, (calls ?? 0) + 1);
    }
  }

  result(stopped: string | null): ReplayResult {
    const { denied, mutated, errors } = this.#groups;
    const paths = Array.from(this.#paths, ([path, calls]) => ({ path, calls }));
    return {
      examined: this.examined,
      ...this.#counts,
      mutated: mutated.count,
      denied: denied.count,
      errors: errors.count,
      refusals: {
        calls: denied.count + errors.count,
        users: new Set([...denied.users, ...errors.users]).size,
        already_denied: this.#refusedAnyway,
        already_withheld: this.#withheldAnyway,
      },
      unjudged: Object.values(this.#unjudged).reduce((sum, count) => sum + count),
      unjudged_by_cause: this.#unjudged,
      users: { mutated: mutated.users.size, denied: denied.users.size, errors: errors.users.size },
      changed_fields: paths.sort((one, other) => other.calls - one.calls).slice(0, MAX_PATHS_SHOWN),
      samples: [errors, denied, mutated, this.#released].flatMap((group) => group.newestFirst.map(this.#sampleOf)),
      stopped,
    };
  }

  #release(call: RecordedCall, judgement: Judgement): void {
    this.#counts.newly_allowed++;
    const finding = judgement.kind === "judged" ? judgement : undefined;
    if (finding?.trace.status === "MUTATED") return;
    const { name, event } = this.#hook;
    const did = event === "post_tool_use" ? "withheld this result" : "denied this call";
    const reason = `The saved hook ${did}, and the draft would not`;
    const trace = { name, event, status: "ALLOWED" as const, shadow: false, reason, changed: [], duration_ms: 0 };
    this.#released.add(call, { kind: "judged", trace, before: finding?.before });
  }

  readonly #sampleOf = ({ call, finding: { trace, before, after } }: Kept): ReplaySample => {
    const { id, user, tool, outcome } = call;
    const { status, reason, changed } = trace;
    const show = (payload?: JsonObject) =>
      (payload && trace.event === "post_tool_use" ? outputOf(payload) : payload) ?? null;
    const time = new Date(call.time).toISOString();
    return {
      id,
      time,
      user,
      tool,
      outcome,
      withheld: wasWithheld(call),
      status,
      reason,
      changed,
      before: show(before),
      after: show(after),
    };
  };
}

const withoutIndexes = (pointer: string) => pointer.replace(/\/\d+(?=\/|$)/g, "/*");

import type { Draft } from "@/lib/config/draft";
import { oncePer } from "@/lib/config/snapshot";
import type { StepRecord } from "@/lib/contracts/automations/runs";
import { DEFAULT_RETRIES, type Step } from "@/lib/contracts/automations/steps";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import { setOwn, type JsonObject } from "@/lib/contracts/json";
import { log } from "@/lib/platform/log";
import { ANY, compileStep, shapeAt } from "./compile";
import type { Journal } from "./history/journal";
import type { Lease } from "./lease";
import type { Progress } from "./queue";
import { errorText, isFinished, keepable, NOT_KEPT } from "./step-records";
import type { Done, Prepared, StepResult, StepServices } from "./steps/step";
import { TemplateError } from "./template";

const LONGEST_BACKOFF_MS = 300_000;
const INTERRUPTED = "Gatehouse was interrupted during this step";

/** How a worker's turn with a run ends. */
type Ending = Progress;
const HAND_BACK: Ending = { status: "queued", dueInMs: 0 };

const templatesOf = oncePer((steps: readonly Step[]) =>
  steps.map((step, index) => compileStep(step, shapeAt(steps, index, ANY))),
);

const now = () => new Date().toISOString();
const retriesOf = (step: Step) => ("retries" in step ? step.retries : DEFAULT_RETRIES);

/**
 * Takes a claimed run as far as it can go. Before a step acts, one write commits that it has begun and the result of
 * the step before it. So a record that still says `running` when a run is claimed belongs to a worker that died.
 */
export class Execution {
  readonly #records: StepRecord[];
  readonly #outputs: JsonObject = {};
  readonly #ctx: JsonObject;

  constructor(
    private readonly services: StepServices,
    private readonly lease: Lease,
    private readonly journal: Journal,
    private readonly steps: readonly Step[],
  ) {
    const { id, automation } = lease.run;
    this.#records = journal.history.records;
    this.#ctx = { trigger: journal.history.payload, steps: this.#outputs, run: { id, automation } };
  }

  async advance(): Promise<void> {
    let ending: Ending | undefined;
    for (const [index, step] of this.steps.entries()) {
      const record = (this.#records[index] ??= { id: step.id, type: step.type, status: "not_run", attempts: 0 });
      ending = isFinished(record) ? undefined : await this.#take(step, index, record);
      if (ending) break;
      if (record.output !== undefined) setOwn(this.#outputs, step.id, record.output);
    }
    const status = await this.journal.save(ending ?? { status: "succeeded" });
    const { id, automation } = this.lease.run;
    // Without the error, which can quote the payload.
    if (status === "failed") log.warn({ automation, run: id }, "an automation run failed");
  }

  /** Gives undefined when the run goes on to the next step. */
  async #take(step: Step, index: number, record: StepRecord): Promise<Ending | undefined> {
    if (record.status === "running" && (!record.repeatable || record.attempts > retriesOf(step))) {
      return settle(step, record, { kind: "failed", error: INTERRUPTED, unknown: true });
    }
    let prepared: Prepared | undefined;
    try {
      prepared = templatesOf(this.steps)[index]?.(this.#ctx);
    } catch (error) {
      // Filling in does no I/O, so it would fail the same way again.
      const place = error instanceof TemplateError ? `${error.path}: ` : "";
      return settle(step, record, { kind: "failed", error: place + messageOf(error) });
    }
    if (prepared) return this.#attempt(step, record, prepared);
    Object.assign(record, { status: "skipped", output: null, finished_at: now() });
    return undefined;
  }

  async #attempt(step: Step, record: StepRecord, prepared: Prepared): Promise<Ending | undefined> {
    const { services, lease } = this;
    if (!lease.mayGoOn) return HAND_BACK;
    const before = { ...record };
    Object.assign(record, {
      status: "running",
      attempts: record.attempts + 1,
      started_at: record.started_at ?? now(),
      input: keepable(prepared.input),
      output: undefined,
      resume_at: undefined,
      repeatable: prepared.isRepeatable?.(services) ?? true,
    } satisfies Partial<StepRecord>);
    if ((await this.journal.save({ status: "running" })) !== "running" || !lease.mayGoOn) {
      this.#records[this.#records.indexOf(record)] = before;
      return HAND_BACK;
    }

    const change = (edit: (draft: Draft) => Done) => this.#change(step, record, edit);
    const scrub = (text: string) => this.journal.history.scrub(text);
    try {
      const attempt = { services, run: lease.run, record, signal: lease.signal, change, scrub };
      return settle(step, record, await prepared.run(attempt));
    } catch (error) {
      if (!(error instanceof GatehouseError)) throw error;
      return settle(step, record, { kind: "failed", error: error.message });
    }
  }

  async #change(step: Step, record: StepRecord, edit: (draft: Draft) => Done): Promise<Done> {
    const { id, automation, trigger, holders, key_makers } = this.lease.run;
    // The key of a denied or held call did not choose what the run does. A webhook's sender may have.
    const starters = [...holders, ...(trigger === "webhook" ? key_makers : [])];
    const author = { actor: `automation ${automation} (run ${id})`, starters };
    let done: Done = { kind: "done", output: null };
    const { warnings } = await this.services.config.change(author, async (draft) => {
      done = edit(draft);
      const finished = { ...record };
      settle(step, finished, done);
      const records = this.#records.map((each) => (each === record ? finished : each));
      if (!(await this.journal.saveWithin(draft.transaction, records)))
        throw new Error("Another worker has taken the run");
    });
    return warnings.length === 0 ? done : { ...done, warning: [done.warning ?? [], warnings].flat().join(". ") };
  }
}

/** Writes the result into the record. */
function settle(step: Step, record: StepRecord, result: StepResult): Ending | undefined {
  record.output = keepable(result.kind === "done" ? result.output : record.output);
  record.error = "error" in result ? errorText(result.error) : undefined;
  if (result.kind === "done") {
    const warning = record.output === undefined ? NOT_KEPT : (result.warning ?? record.warning);
    Object.assign(record, { status: "succeeded", finished_at: now(), warning });
    return undefined;
  }
  if (result.kind === "wait") {
    record.attempts--;
    return pause(record, result.until - Date.now());
  }
  if (result.kind === "retry" && record.attempts <= retriesOf(step)) {
    const backoffMs = Math.min(1000 * 2 ** (record.attempts - 1), LONGEST_BACKOFF_MS) * (0.75 + Math.random() / 4);
    return pause(record, Math.max(backoffMs, result.atLeastMs ?? 0));
  }
  if (result.kind === "failed" && result.unknown) {
    record.outcome_unknown = true;
    record.error += ". Its result is unknown, so it was not repeated: check whether it took effect";
  }
  Object.assign(record, { status: "failed", finished_at: now() });
  return { status: "failed", error: `Step "${step.id}": ${record.error}` };
}

function pause(record: StepRecord, dueInMs: number): Ending {
  Object.assign(record, { status: "waiting", resume_at: new Date(Date.now() + dueInMs).toISOString() });
  return { status: "waiting", dueInMs };
}

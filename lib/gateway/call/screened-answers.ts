import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { Call, PreOutcome, Refusal } from "@/lib/engine";
import { alsoSentKey } from "@/lib/engine/also-sent";
import type { Ledger } from "./ledger";
import type { CallHooks } from "./tokens";

const isBareDecision = (answer: Json) =>
  isJsonObject(answer) &&
  Object.entries(answer).every(([key, value]) => key === "action" && /^(accept|decline|cancel)$/.test(String(value)));

/** Passes a client's answers to a server's questions through the call's pre hooks, as its input was. */
export class ScreenedAnswers {
  /** Set once a hook has kept an answer from the server. The call then ends as denied. */
  refusal: Refusal | undefined;

  constructor(
    private readonly hooks: CallHooks,
    /** As the client made it, so that the same filters match again. */
    private readonly call: Call,
    private readonly first: PreOutcome,
    private readonly ledger: Ledger,
    /** Why the caller may no longer make the call, if that has changed since it began. */
    private readonly withdrawn: () => Promise<Refusal | undefined>,
  ) {}

  /** Gives the answers as the hooks leave them. Rejects with words for the server, which is not told the reason. */
  async screen(answers: JsonObject): Promise<JsonObject> {
    if (Object.values(answers).every(isBareDecision)) {
      this.ledger.noteAnswers(answers);
      return answers;
    }
    const outcome = await this.hooks.runPre({
      ...this.call,
      alsoSent: { ...this.call.alsoSent, answers },
      isFollowUp: true,
    });
    const passed = outcome.alsoSent?.answers ?? {};
    const traces = this.#newTraces(outcome);
    this.ledger.noteAside({ ...outcome, traces }, "an answer");
    if (!outcome.isUnfitToKeep) this.ledger.noteAnswers(passed);

    const isWhole = Object.keys(answers).every((key) => isJsonObject(passed[key]));
    const refusal = outcome.refusal ?? (await this.withdrawn());
    if (!refusal && isWhole) {
      if (outcome.restored) this.ledger.noteRestored(outcome.restored.values);
      return outcome.restored?.alsoSent?.answers ?? passed;
    }
    const hook = traces.findLast(({ status, shadow }) => status === "MUTATED" && !shadow)?.name;
    this.refusal ??= refusal ?? { kind: "denied", reason: `The hook "${hook}" removed the client's answer`, hook };
    throw new Error("A hook withheld the client's answer");
  }

  /** What the hooks did to the arguments is in the record already. */
  #newTraces({ traces }: PreOutcome) {
    const pointer = `/${alsoSentKey(this.call.input)}`;
    return traces.filter(({ name, status, changed, approval_id }) => {
      if (approval_id || changed.some((path) => path === pointer || path.startsWith(`${pointer}/answers`))) return true;
      return status !== "ALLOWED" && !this.first.traces.some((known) => known.name === name && known.status === status);
    });
  }
}

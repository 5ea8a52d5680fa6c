// A call's way through its hooks when it holds tokens or placeholders, or is given some. Every door uses it.
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { Call, MaybePromise, PostOutcome, Refusal } from "@/lib/engine";
import { EscapeDepthError } from "@/lib/engine/text/escapes";
import { Echoes } from "@/lib/engine/tokens/echoes";
import { placeholdersInCall, tokensInCall } from "@/lib/engine/tokens/marks";
import { RestoreError } from "@/lib/engine/tokens/put-back";
import { Restoration } from "@/lib/engine/tokens/restoration";
import type { Kept } from "@/lib/engine/tokens/spelling";
import type { View } from "@/lib/gateway/call/view";
import type { TokenStore } from "@/lib/hooks/tokens";
import { logFlood } from "@/lib/platform/log";
import type { Destination, Destinations } from "./destinations";
import { keepGiven } from "./keep-given";
import {
  refused,
  refuseWriteBack,
  screenMarked,
  targetOf,
  unscreened,
  type Screened,
  type TokenParts,
} from "./restore";

export { READS, toolsOf, toolsOfGateway } from "./destinations";
export type { Screened } from "./restore";

/** Runs the hooks of one call. Without a store, as in a saved test, tokens and placeholders are plain text. */
export class CallHooks {
  /** Where the call went, once its pre hooks have passed it. */
  #target: Destination | undefined;
  #restored: { readonly restoration: Restoration; readonly echoes: Echoes } | undefined;

  constructor(
    private readonly view: View,
    private readonly store: TokenStore | undefined,
    private readonly destinations: Destinations,
  ) {}

  /** Also for the client's answers, later in the call. The outcome has tokens; the values are in `restored`. */
  async runPre(call: Call): Promise<Screened> {
    const { view, store, destinations } = this;
    if (!store) return view.policy.runPre(call);
    const parts: TokenParts = { view, store, destinations, rules: view.policy.masking(call.project) };
    try {
      const pre = await this.#screen(parts, call);
      this.#target ??= targetOf(parts, call.tool, pre);
      if (pre.restored) this.maskAgain(pre.restored.values);
      return pre;
    } catch (error) {
      return refused(unscreened(parts, call), refusalOf(error, call));
    }
  }

  /** Says that the server has been given these values. */
  maskAgain(given: ReadonlyMap<string, Kept>): void {
    const values = this.#restored ? new Map([...this.#restored.restoration.values, ...given]) : given;
    this.#restored = { restoration: new Restoration(values), echoes: new Echoes(values) };
  }

  /** For a refusal that is not a hook's. One about the schema may name a key that is a value. */
  withoutValues(refusal: Refusal): Refusal {
    return this.#restored ? { ...refusal, reason: this.#restored.echoes.inText(refusal.reason) } : refusal;
  }

  /** `call` is as the server got it. What the hooks put into the result is committed before this resolves. */
  runPost(call: Call, result: ToolResult): MaybePromise<PostOutcome> {
    const outcome = this.#restored
      ? this.#runMasked(call, result, this.#restored)
      : this.view.policy.runPost(call, result);
    return outcome instanceof Promise ? outcome.then((done) => this.#kept(call, done)) : this.#kept(call, outcome);
  }

  async #screen(parts: TokenParts, call: Call): Promise<Screened> {
    const { rules, view } = parts;
    const writes = call.tool.classification !== "READ";
    const tokens = writes || rules.tokenizes ? tokensInCall(call, rules.tokenizes) : [];
    if (tokens.length > 0 || (writes && placeholdersInCall(call, rules.placeholders).length > 0)) {
      return screenMarked(parts, call, tokens, this.#target);
    }
    const pre = await view.policy.runPre(call);
    if (writes || pre.refusal || !pre.routing?.server) return pre;
    // The twin of a tool that reads may be one that writes.
    const refusal = await refuseWriteBack(parts, call, this.#target ?? targetOf(parts, call.tool, pre), pre);
    return refusal ? refused(pre, refusal) : pre;
  }

  /** Before the hooks, so that none puts a placeholder there, and after them, since they see the real input. */
  async #runMasked(
    call: Call,
    result: ToolResult,
    { restoration, echoes }: { restoration: Restoration; echoes: Echoes },
  ): Promise<PostOutcome> {
    try {
      const outcome = await this.view.policy.runPost({ ...call, restoration }, echoes.inResult(result, true));
      const masked = outcome.refusal ? result : echoes.inResult(outcome.result);
      return { ...outcome, result: masked, mutated: outcome.mutated || masked !== result };
    } catch (error) {
      if (!(error instanceof EscapeDepthError)) throw error;
      const refusal: Refusal = { kind: "denied", reason: `The result could not be masked: ${error.message}` };
      return { traces: [], mutated: false, sensitive: restoration.sensitive, result, refusal };
    }
  }

  #kept(call: Call, outcome: PostOutcome): MaybePromise<PostOutcome> {
    const heard = this.#restored?.echoes.heard;
    if (!this.store || outcome.refusal || call.rehearsal || !(outcome.given || heard?.size)) return outcome;
    const echoed = [...(heard ?? [])];
    heard?.clear();
    const origin = this.destinations.originOf(this.#target ?? call.tool);
    return keepGiven(this.store, call, origin, outcome, echoed);
  }
}

function refusalOf(error: unknown, { id }: Call): Refusal {
  if (error instanceof RestoreError || error instanceof EscapeDepthError) {
    return { kind: "invalid_input", reason: error.message };
  }
  logFlood({ err: error, call: id }, "a call was refused because its tokens could not be looked up");
  return { kind: "internal", reason: "The call's tokens and placeholders could not be looked up. Try again" };
}

import type { Call, PostOutcome } from "@/lib/engine";
import type { TokenStore } from "@/lib/hooks/tokens";
import { logFlood } from "@/lib/platform/log";
import { traceOf } from "./restore";

/** Commits what a result gives the user: tokens, new or `echoed`, and placeholders. Failing that, it withholds the result. */
export async function keepGiven(
  store: TokenStore,
  { id, user }: Call,
  origin: string,
  outcome: PostOutcome,
  echoed: readonly string[],
): Promise<PostOutcome> {
  let hook: string | undefined;
  try {
    await store.values.noteEchoed(user.id, origin, echoed);
    for (const given of outcome.given ?? []) {
      const source = { origin, hook: (hook = given.hook) };
      if (given.tokens) await store.values.keep(user.id, source, given.tokens, given.expiresS);
      await store.placeholders.keep(user.id, source, given.placeholders);
    }
    return outcome;
  } catch (error) {
    logFlood({ err: error, call: id }, "a result was withheld because its tokens or placeholders could not be stored");
    const reason = "The result's tokens or placeholders could not be stored";
    const traces = outcome.traces.concat(hook ? traceOf(hook, "post_tool_use", "ERROR", reason) : []);
    return { ...outcome, traces, refusal: { kind: "internal", reason, hook } };
  }
}

import type { Hook } from "@/lib/contracts/hooks";
import type { HookHandler, Verdict } from "@/lib/engine";

type Pre = NonNullable<HookHandler["pre"]>;

/**
 * Pre hooks judge a call with its real values, but for two. An approval stores the input, so it gets the tokens.
 * `pii_detection` would take out the very values that `restore` lets through, so it gets the tokens too; when it blocks,
 * only those of values that go back to where they came from.
 */
export function overTokens(pre: Pre, { pattern, options }: Hook): Pre {
  if (pattern !== "require_approval" && pattern !== "pii_detection") return pre;
  return (call) => {
    const { restoration } = call;
    if (!restoration) return pre(call);
    let shown = restoration.conceal(call);
    if (options?.mode === "block") shown = restoration.reveal(shown, (token) => !restoration.isGoingHome(token));

    const withValues = (verdict: Verdict): Verdict => {
      if (verdict.action !== "allow" || !verdict.input) return verdict;
      const { input, alsoSent } = restoration.reveal({
        input: verdict.input,
        alsoSent: verdict.alsoSent ?? shown.alsoSent,
      });
      return { ...verdict, input, alsoSent };
    };
    const verdict = pre({ ...call, input: shown.input, alsoSent: shown.alsoSent });
    return verdict instanceof Promise ? verdict.then(withValues) : withValues(verdict);
  };
}

import type { Call, MaskingRules, Sent } from "@/lib/engine";
import type { SharedContext } from "@/lib/engine/cel";
import { filterContext } from "@/lib/engine/filter";
import type { Mint } from "@/lib/engine/tokens/mint";
import { putBack } from "@/lib/engine/tokens/put-back";
import { Restoration, type TypesAt } from "@/lib/engine/tokens/restoration";
import { mayHoldToken } from "@/lib/engine/tokens/shape";
import type { Kept } from "@/lib/engine/tokens/spelling";
import { readingOf } from "@/lib/gateway/schemas";
import { typesAt } from "@/lib/gateway/schemas/types";
import type { KnownToken, Source } from "@/lib/hooks/tokens";
import type { Destination, Destinations } from "./destinations";

/** For each token that a tool may have the value of, the source whose hook says so. */
export type Permits = ReadonlyMap<string, Source>;

/** The tokens of one call that its user was given, and which tool may have their values. */
export class HeldTokens {
  constructor(
    readonly known: ReadonlyMap<string, KnownToken>,
    private readonly call: Call,
    private readonly rules: MaskingRules,
    private readonly destinations: Destinations,
  ) {}

  /** `restore` is judged on the real values, so that a token cannot hide a recipient from it either. */
  permitsAt(tool: Destination, sent: Sent): Permits {
    const home = this.destinations.originOf(tool);
    let seen: SharedContext | undefined;
    const realInput = () => this.restoration(this.known.keys(), tool).reveal(sent).input;
    const context = () => (seen ??= filterContext({ ...this.call, tool, input: realInput() }));
    const verdicts = new Map<string, boolean>();
    const allows = ({ origin, hook }: Source) => {
      const key = `${origin}\0${hook}`;
      if (!verdicts.has(key)) {
        verdicts.set(key, this.destinations.admits(origin) && this.rules.mayRestore(hook, origin === home, context));
      }
      return verdicts.get(key);
    };
    const permits = new Map<string, Source>();
    for (const [token, { kept, sources }] of this.known) {
      const source = kept && sources.find((each) => each.isLive && allows(each));
      if (source) permits.set(token, source);
    }
    return permits;
  }

  /** What the hooks are shown: every value that may reach any of the tools that they could send the call to. */
  shownToHooks(candidates: readonly Destination[], mint: Mint): Restoration {
    const [shown, goingAway] = [new Set<string>(), new Set<string>()];
    for (const tool of candidates) {
      const home = this.destinations.originOf(tool);
      for (const token of this.permitsAt(tool, this.call).keys()) {
        shown.add(token);
        if (!this.known.get(token)?.sources.some(({ origin, isLive }) => isLive && origin === home))
          goingAway.add(token);
      }
    }
    const goingHome = new Set([...shown].filter((token) => !goingAway.has(token)));
    return this.restoration(shown, this.call.tool, goingHome, mint);
  }

  restoration(
    tokens: Iterable<string>,
    { definition }: Destination,
    goingHome?: ReadonlySet<string>,
    mint?: Mint,
  ): Restoration {
    const types: TypesAt | undefined = definition && ((path) => typesAt(readingOf(definition).root, path));
    return new Restoration(valuesOf(this.known, tokens), types, goingHome, mint);
  }
}

/** A value may hold the token of a hook that ran before its own. That is put back too, if it is among these. */
export function valuesOf(known: ReadonlyMap<string, KnownToken>, tokens: Iterable<string>): Map<string, Kept> {
  const wanted = new Set(tokens);
  const values = new Map<string, Kept>();
  const whole = (token: string): Kept | undefined => {
    const kept = wanted.delete(token) ? known.get(token)?.kept : undefined;
    if (!kept) return values.get(token);
    const filled = (text: string) => (mayHoldToken(text) ? putBack(text, whole) : text);
    const written = kept.written && { ...kept.written, text: filled(kept.written.text) };
    const listed = kept.listed && { ...kept.listed, text: filled(kept.listed.text) };
    return values.set(token, { ...kept, value: filled(kept.value), written, listed }).get(token);
  };
  for (const token of wanted) whole(token);
  return values;
}

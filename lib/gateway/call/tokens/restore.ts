import type { HookTrace } from "@/lib/contracts/audit";
import type { Call, MaskingRules, PreOutcome, Refusal, Sent } from "@/lib/engine";
import { placeholdersInCall } from "@/lib/engine/tokens/marks";
import { Mint, type Issued } from "@/lib/engine/tokens/mint";
import type { Kept } from "@/lib/engine/tokens/spelling";
import type { View } from "@/lib/gateway/call/view";
import type { Source, TokenStore } from "@/lib/hooks/tokens";
import { candidatesFor, type Destination, type Destinations } from "./destinations";
import { HeldTokens, type Permits } from "./held-tokens";
import { writeBackRefusal } from "./write-back";

export interface TokenParts {
  readonly store: TokenStore;
  readonly view: View;
  readonly rules: MaskingRules;
  readonly destinations: Destinations;
}

/** What the pre hooks made of a call, with its tokens. */
export interface Screened extends PreOutcome {
  /** Set when the server gets real values: the call as it is sent, and the values by their tokens. */
  readonly restored?: Sent & { readonly values: ReadonlyMap<string, Kept> };
  /** The hooks judged real values, which the record will not hold. */
  readonly wasJudgedOnValues?: boolean;
}

export function targetOf({ destinations }: TokenParts, tool: Destination, { routing }: PreOutcome): Destination {
  // A route to nowhere is refused later, and is sent nothing.
  return (routing?.server && routing.server !== tool.toolkit && destinations.twinOn(routing.server, tool)) || tool;
}

export function traceOf(
  hook: string,
  event: HookTrace["event"],
  status: HookTrace["status"],
  reason: string,
): HookTrace {
  return { name: hook, event, status, shadow: false, reason, changed: [], duration_ms: 0 };
}

export function refused(pre: Screened, refusal: Refusal): Screened {
  const own = refusal.hook ? [traceOf(refusal.hook, "pre_tool_use", "DENIED", refusal.reason)] : [];
  return { ...pre, restored: undefined, refusal, traces: pre.traces.concat(own) };
}

/** A call that has not met its pre hooks. Its record must not keep what they would have removed. */
export function unscreened({ view }: TokenParts, call: Call): Screened {
  const { input, alsoSent } = call;
  return { input, alsoSent, traces: [], mutated: false, sensitive: view.policy.foresee(call) };
}

/**
 * Runs the pre hooks on a call that holds tokens or placeholders. Hooks see the real values, and the server that the
 * call is routed to gets those that it may have. `fixed` is that server's tool, for a call that is under way.
 * Throws `RestoreError`, and when the store fails.
 */
export async function screenMarked(
  parts: TokenParts,
  call: Call,
  tokens: readonly string[],
  fixed?: Destination,
): Promise<Screened> {
  const { store, view, rules, destinations } = parts;
  const held = new HeldTokens(await store.values.find(call.user.id, tokens), call, rules, destinations);
  const candidates = fixed ? [fixed] : candidatesFor(view, destinations, call.tool);
  const mint = new Mint(store.key, call, null);
  const restoration = held.shownToHooks(candidates, mint);
  const { input, alsoSent } = restoration.values.size > 0 ? restoration.reveal(call) : call;
  const real = input === call.input && alsoSent === call.alsoSent ? call : { ...call, input, alsoSent, restoration };
  const refusalAt = (target: Destination, sent: Sent) => refuseWriteBack(parts, real, target, sent, held);

  // Nobody should be asked to approve a call that is sure to be refused.
  const early = rules.holdsCalls && candidates.length === 1 && (await refusalAt(fixed ?? call.tool, real));
  if (early) return refused(unscreened(parts, call), early);

  const judged = await view.policy.runPre(real);
  const shown = real === call ? judged : restoration.conceal(judged);
  const pre: Screened = { ...judged, input: shown.input, alsoSent: shown.alsoSent, wasJudgedOnValues: real !== call };
  if (pre.refusal) return pre;

  const target = fixed ?? targetOf(parts, call.tool, pre);
  const permitted = real === call ? [] : [...held.permitsAt(target, restoration.parts.size > 0 ? judged : shown)];
  const permits = new Map(
    permitted.filter(([token]) => restoration.values.has(token) && !restoration.parts.has(token)),
  );
  const isNarrowed = real !== call && permits.size + restoration.parts.size < restoration.values.size;
  if (isNarrowed && wasChangedByCode(view, pre)) {
    // What code made of a value cannot be told from the rest of the input.
    const reason = "A hook changed a call with tokens whose values its server may not have. Call without those tokens";
    return refused({ ...pre, isUnfitToKeep: true }, { kind: "denied", reason });
  }
  const given = isNarrowed ? held.restoration(permits.keys(), target) : restoration;
  const sent = isNarrowed ? given.reveal(shown) : judged;
  const refusal = await refusalAt(target, sent);
  if (refusal) return refused(pre, refusal);
  if (permits.size === 0) return pre;

  await keepParts(parts, call, restoration.parts, mint.issued, permits);
  const traces = pre.traces.concat(await renew(parts, call, permits));
  return {
    ...pre,
    traces,
    mutated: true,
    restored: { input: sent.input, alsoSent: sent.alsoSent, values: given.values },
  };
}

/** `asked` is the call before the hooks, which may put in placeholders of their own. */
export async function refuseWriteBack(
  { store, rules, destinations }: TokenParts,
  asked: Call,
  target: Destination,
  sent: Sent,
  held?: HeldTokens,
): Promise<Refusal | undefined> {
  if (asked.tool.classification === "READ" && target.classification === "READ") return undefined;
  const written = placeholdersInCall(sent, rules.placeholders);
  const own = written.length > 0 ? placeholdersInCall(asked, rules.placeholders) : [];
  const placeholders = written.filter((placeholder) => own.includes(placeholder));
  const origin = destinations.originOf(target);
  return writeBackRefusal(store, rules, { user: asked.user.id, origin, sent, known: held?.known, placeholders });
}

function wasChangedByCode({ snapshot }: View, { traces }: PreOutcome): boolean {
  return traces.some(
    ({ name, shadow, changed }) => !shadow && changed.length > 0 && !snapshot.hooks.get(name)?.pattern,
  );
}

/** The agent may be told a part's token, so it is kept as the value is that it was taken from. */
async function keepParts(
  { store, rules }: TokenParts,
  call: Call,
  parts: ReadonlyMap<string, string>,
  issued: ReadonlyMap<string, Issued>,
  permits: Permits,
): Promise<void> {
  const sources = Array.from(parts, ([part, whole]) => [part, permits.get(whole) as Source] as const);
  for (const { source, tokens } of call.rehearsal ? [] : bySource(new Map(sources))) {
    const values = new Map(tokens.map((token) => [token, issued.get(token) as Issued]));
    await store.values.keep(call.user.id, source, values, rules.expiresS(source.hook));
  }
}

function bySource(permits: Permits): Iterable<{ source: Source; tokens: string[] }> {
  const groups = new Map<string, { source: Source; tokens: string[] }>();
  for (const [token, source] of permits) {
    const key = `${source.origin}\0${source.hook}`;
    if (!groups.has(key)) groups.set(key, { source, tokens: [] });
    groups.get(key)?.tokens.push(token);
  }
  return groups.values();
}

/** Gives a trace for each hook whose tokens were restored. */
async function renew({ store, rules }: TokenParts, call: Call, permits: Permits): Promise<HookTrace[]> {
  const counts = new Map<string, number>();
  for (const { source, tokens } of bySource(permits)) {
    counts.set(source.hook, (counts.get(source.hook) ?? 0) + tokens.length);
    if (!call.rehearsal) await store.values.renew(call.user.id, source, tokens, rules.expiresS(source.hook));
  }
  return [...counts].map(([hook, count]) =>
    traceOf(hook, "pre_tool_use", "MUTATED", `Restored ${count === 1 ? "1 token" : `${count} tokens`}`),
  );
}

import type { HookTrace } from "@/lib/contracts/audit";
import type { AccessAnswer, AccessQuestion, Toolkits, ToolVersion } from "@/lib/contracts/doors/hook-server";
import { getOwn } from "@/lib/contracts/json";
import { resultFromOutput } from "@/lib/engine/output";
import type { AccessOutcome, ToolFacts } from "@/lib/engine";
import { denied } from "@/lib/gateway/call/ending";
import { factsOf } from "./foreign-tools";
import { openRecord, type Asking } from "./question-record";

const LISTING = "tools/list";

interface Offer {
  readonly facts: ToolFacts;
  /** The version as it was described, or none for a tool that came without any. */
  readonly versions: ToolVersion[];
}

/** Runs the access hooks. `only` and `deny` say the same, for callers that read just one of them. */
export async function answerAccess(asking: Asking, { user_id, toolkits }: AccessQuestion): Promise<AccessAnswer> {
  const { view } = asking;
  const offers = offersIn(toolkits);
  const tools = [...new Set(offers.map(({ facts }) => facts))];
  const input = { tools: tools.length };
  const { origin, ledger, commit } = openRecord(asking, { user: user_id, method: LISTING, tool: LISTING, input });
  const lockOut = view.lockOut(origin);
  if (lockOut) {
    await commit(ledger.entry(denied(lockOut)));
    return { only: {}, deny: toolkitsOf(offers) };
  }

  const outcome = await view.policy.runAccess(origin, tools);
  const hidden = offers.filter(({ facts }) => outcome.refusalFor(facts));
  const result = resultFromOutput({ hidden: hidden.map(({ facts }) => facts.name) });
  ledger.hooks = oneTracePerHook(outcome, tools);
  await commit(ledger.entry({ outcome: hidden.length > 0 ? "MUTATED" : "ALLOWED", result }));
  if (hidden.length === 0) return {};
  return { only: toolkitsOf(offers.filter(({ facts }) => !outcome.refusalFor(facts))), deny: toolkitsOf(hidden) };
}

function offersIn(toolkits: Toolkits): Offer[] {
  return Object.entries(toolkits).flatMap(([toolkit, { tools }]) =>
    Object.entries(tools ?? {}).flatMap(([name, versions]): Offer[] => {
      if (!versions?.length) return [{ facts: factsOf({ toolkit, name }, []), versions: [] }];
      return versions.map((described) => {
        const secretNames = described.requirements?.secrets?.map((secret) => secret.name) ?? [];
        const { version, metadata } = described;
        return {
          facts: factsOf({ toolkit, name, version, metadata }, secretNames),
          versions: [withoutNulls(described)],
        };
      });
    }),
  );
}

/** The contract has no nulls, though requests may. */
function withoutNulls(version: ToolVersion): ToolVersion {
  return Object.fromEntries(Object.entries(version).filter(([, value]) => value !== null));
}

function toolkitsOf(offers: readonly Offer[]): Toolkits {
  const toolkits: Record<string, { tools: Record<string, ToolVersion[]> }> = {};
  for (const { facts, versions } of offers) {
    const { tools } = (toolkits[facts.toolkit] = getOwn(toolkits, facts.toolkit) ?? { tools: {} });
    (tools[facts.upstreamName] = getOwn(tools, facts.upstreamName) ?? []).push(...versions);
  }
  return toolkits;
}

/** For each hook, its first trace that is not `ALLOWED`, if it has one. */
function oneTracePerHook(outcome: AccessOutcome, tools: readonly ToolFacts[]): HookTrace[] {
  const traces = new Map<string, HookTrace>();
  for (const trace of tools.flatMap((tool) => outcome.tracesFor(tool))) {
    if ((traces.get(trace.name)?.status ?? "ALLOWED") === "ALLOWED") traces.set(trace.name, trace);
  }
  return [...traces.values()];
}

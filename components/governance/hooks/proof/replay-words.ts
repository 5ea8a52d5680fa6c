import { formatCount, plural } from "@/components/kit/ui/format";
import type { Hook } from "@/lib/contracts/hooks";
import { UNJUDGED_CAUSES, type ReplayResult, type UnjudgedCause } from "@/lib/contracts/proof/replay";
import { STILL_RUNS, withholds } from "./health";

const CAUSES: Record<UnjudgedCause, string> = {
  cut: "whose payload was cut",
  not_kept: "whose payload was not kept",
  redacted: "that hooks had already changed or redacted",
  extension: "that the extension would have been asked about",
  network: "on which the function tried to fetch",
  secret: "on which the function needed a secret, which a reviewer's replay does not get",
};

const inWords = (parts: (string | false)[]) =>
  new Intl.ListFormat("en-GB").format(parts.filter((part) => part !== false));

/** What a hook's denial comes to: an approval hook holds the call, and a post hook withholds the result. */
export type Stop = "denies" | "holds" | "withholds";

export function stopOf(hook: Hook | undefined): Stop {
  if (hook?.pattern === "require_approval") return "holds";
  return hook && withholds(hook) ? "withholds" : "denies";
}

export function headlineOf(result: ReplayResult, stop: Stop): string {
  const holds = stop === "holds";
  const { examined, denied, mutated, errors, users, matched, unjudged } = result;
  if (examined === 0) return "No calls were recorded in this period.";
  const byUsers = (calls: number, count: number) => `${plural(calls, "call")} by ${plural(count, "user")}`;
  const refused = holds ? { calls: errors, users: users.errors } : result.refusals;
  const failures = errors > 0 ? ` (${formatCount(errors)} because it failed)` : "";
  const effects = inWords([
    holds && denied > 0 && `held ${byUsers(denied, users.denied)}`,
    refused.calls > 0 &&
      `${stop === "withholds" ? "withheld the result of" : "denied"} ${byUsers(refused.calls, refused.users)}${failures}`,
    mutated > 0 && `changed ${byUsers(mutated, users.mutated)}`,
  ]);
  if (effects) return `Would have ${effects}.`;
  if (matched > 0)
    return `Would have let ${unjudged > 0 ? "every call that could be judged" : "every call"} through unchanged.`;
  return unjudged > 0 ? "No call that it matches could be judged." : "Would not have matched any call.";
}

export function coverageOf({ examined, matched, refusals, not_reached }: ReplayResult, stop: Stop): string {
  const { already_withheld: withheld } = refusals;
  const denied = refusals.already_denied - withheld;
  const notes = [
    `Examined ${plural(examined, "record")} and ran on ${formatCount(matched)}.`,
    not_reached > 0 && `${formatCount(not_reached)} would not have reached it.`,
    denied > 0 && `${formatCount(denied)} of those it would stop ${denied === 1 ? "was" : "were"} denied anyway.`,
    withheld > 0 && `For ${formatCount(withheld)} of those it would stop, the tool ran and its result was withheld.`,
    stop === "withholds" && matched > 0 && `${STILL_RUNS}.`,
  ];
  return notes.filter(Boolean).join(" ");
}

export function unjudgedOf({ unjudged_by_cause: counts }: ReplayResult): string {
  return `${inWords(UNJUDGED_CAUSES.map((cause) => counts[cause] > 0 && `${formatCount(counts[cause])} ${CAUSES[cause]}`))}.`;
}

import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { CustomFunction } from "@/lib/contracts/hooks/functions";
import type { JsonObject } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";

/** How the reason begins when a trial ends for want of a secret. */
export const NEEDS_SECRET = "It needs a stored secret";

/** A function that lacks some of its secrets. A run that reads one of them fails, whatever its code catches. */
export type TrialFunction = CustomFunction & { readonly withheld?: readonly string[] };

export function withholding(custom: CustomFunction, withheld: readonly string[]): TrialFunction {
  if (withheld.length === 0) return custom;
  const kept = Object.entries(custom.secrets ?? {}).filter(([name]) => !withheld.includes(name));
  return { ...custom, secrets: Object.fromEntries(kept), withheld };
}

export const secretValuesOf = oncePer((custom: CustomFunction): readonly string[] =>
  Object.values(custom.secrets ?? {}).flatMap((value) => value || []),
);

/** A function may put these in a payload, so they are removed wherever a changed payload is shown to a person. */
export const allFunctionSecrets = oncePer((functions: Snapshot["functions"]): readonly string[] =>
  [...functions.values()].flatMap(secretValuesOf),
);

export function withoutSecrets<Run extends { input: JsonObject; result?: JsonObject | null }>(
  run: Run,
  secrets: readonly string[],
): Run {
  return { ...run, input: scrubValues(run.input, secrets), result: run.result && scrubValues(run.result, secrets) };
}

import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { CustomFunction } from "@/lib/contracts/hooks/functions";
import type { JsonObject } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";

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

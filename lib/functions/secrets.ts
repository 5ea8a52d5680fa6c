import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { CustomFunction } from "@/lib/contracts/functions";

export const secretValuesOf = oncePer((custom: CustomFunction): readonly string[] =>
  Object.values(custom.secrets ?? {}).flatMap((value) => value || []),
);

/** A function may put these in a payload, so they are removed wherever a changed payload is shown to a person. */
export const allFunctionSecrets = oncePer((functions: Snapshot["functions"]): readonly string[] =>
  [...functions.values()].flatMap(secretValuesOf),
);

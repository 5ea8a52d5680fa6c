import { createHash } from "node:crypto";
import type { Hook } from "@/lib/contracts/hooks";
import type { ExperimentOptions } from "@/lib/contracts/hooks/patterns/experiment";
import type { HookHandler } from "@/lib/engine";
import { compileUserMatch } from "./name-match";

export function experiment({ variants, include, exclude }: ExperimentOptions, hook: Hook): HookHandler {
  const included = include.map(compileUserMatch);
  const excluded = exclude.map(compileUserMatch);
  const takesPart = (id: string) =>
    !excluded.some((matches) => matches(id)) && (included.length === 0 || included.some((matches) => matches(id)));
  let total = 0;
  const shares = variants
    .filter(({ weight }) => weight > 0)
    .map((variant) => ({ ...variant, from: (total += variant.weight) - variant.weight }));

  return {
    pre({ user, tool }) {
      if (!takesPart(user.id)) return { action: "allow", reason: "The user is not in the experiment" };
      const position = positionOf(hook.name, user.id) * total;
      const { name, server } = shares.reduce((chosen, next) => (position >= next.from ? next : chosen));
      const detail = { variant: name };
      if (!server || server === tool.toolkit) return { action: "allow", reason: `Variant "${name}"`, detail };
      return { action: "allow", reason: `Variant "${name}", sent to ${server}`, detail, routing: { server } };
    },
  };
}

/**
 * A user's fixed place between 0 and 1. Its percentile is the one that Contextual Access hook servers use,
 * so users keep their variants when an experiment moves here.
 */
function positionOf(experimentName: string, userId: string): number {
  const hash = createHash("sha256").update(`${experimentName}:${userId}`).digest();
  return ((hash.readUInt32BE(0) % 100) + hash.readUInt32BE(4) / 2 ** 32) / 100;
}

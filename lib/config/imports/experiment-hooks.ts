import { joinPath } from "@/lib/contracts/errors";
import { escapeRegex } from "@/lib/engine/regex";
import type { FileExperiment, HookServerFile } from "./hook-server-file";
import { PRIORITY, type ImportedHook, type Surroundings } from "./imported-hook";

interface Experiments {
  readonly path: string;
  readonly list: FileExperiment[];
  readonly enabled: boolean;
  /** The first example server reads weights as percentages and routes calls. The later ones choose tool versions. */
  readonly choosesVersions: boolean;
}

export function nestedExperimentHooks({ ab_testing, pii }: HookServerFile, surroundings: Surroundings): ImportedHook[] {
  const { experiments: list = [], enabled, tool_registry } = ab_testing ?? {};
  const choosesVersions =
    Boolean(tool_registry ?? pii?.action) ||
    list.some(({ mode, variants }) => mode || variants.some(({ version }) => version));
  return hooksOf({ path: "ab_testing.experiments", list, enabled: enabled === true, choosesVersions }, surroundings);
}

export function experimentHooks({ experiments: list }: HookServerFile, surroundings: Surroundings): ImportedHook[] {
  return hooksOf({ path: "experiments", list, enabled: true, choosesVersions: true }, surroundings);
}

function hooksOf({ list, enabled, choosesVersions, ...at }: Experiments, { serverFor, note }: Surroundings) {
  return list.flatMap((experiment, index): ImportedHook[] => {
    const path = joinPath(at.path, index);
    const servers = experiment.variants.map(({ server, server_name, server_uri, server_type }, at) => {
      const flat = server_name || server_uri ? { name: server_name, uri: server_uri, type: server_type } : undefined;
      const wanted = server ?? flat;
      return wanted ? serverFor(wanted, `${path}.variants.${at}.${server ? "server" : "server_name"}`) : null;
    });
    if (servers.length === 0 || (servers.includes(undefined) && !choosesVersions)) {
      const why = servers.length === 0 ? "has no variants" : "needs a server that is not registered";
      note(path, `Left out: "${experiment.name}" ${why}`);
      return [];
    }
    if (choosesVersions) {
      note(path, "Users are divided anew. `version` is left out: a variant without a server calls the tool as it is");
    }
    const weights = choosesVersions ? sharesOf(experiment) : percentagesOf(experiment);
    const variants = experiment.variants.map(({ name }, at) => ({
      name,
      weight: weights[at],
      server: servers[at] ?? null,
    }));
    // There, only the first experiment that matches a tool applies.
    const rivals = list.slice(0, index).filter((earlier) => earlier.enabled && mayOverlap(earlier, experiment));
    const filter = [filterOf(experiment), ...rivals.map((rival) => `!(${filterOf(rival)})`)].join(" && ");
    const spec = {
      // The name goes into the hash, so keeping it keeps each user's variant.
      name: experiment.name,
      pattern: "experiment",
      filter,
      priority: PRIORITY.experiments,
      enabled: enabled && experiment.enabled === true,
      options: { variants, ...experiment.user_targeting },
    };
    return [{ path, spec }];
  });
}

/** Without any weight, the first variant gets everyone. */
function sharesOf({ variants }: FileExperiment): number[] {
  const weights = variants.map(({ weight }) => weight ?? 0);
  return weights.some(Boolean) ? weights : weights.with(0, 1);
}

/** What exceeds 100 gets nobody, and the last variant gets what is left. */
function percentagesOf({ variants }: FileExperiment): number[] {
  let left = 100;
  return variants.map(({ weight }, index) => {
    const share = index === variants.length - 1 ? left : Math.min(weight ?? 0, left);
    left -= share;
    return share;
  });
}

const isExact = (match: string) => match !== "" && !/^~|\*/.test(match);

function mayOverlap(a: FileExperiment, b: FileExperiment): boolean {
  return (["toolkit", "tool"] as const).every((key) => !isExact(a[key]) || !isExact(b[key]) || a[key] === b[key]);
}

function filterOf({ toolkit, tool }: FileExperiment): string {
  const condition = (field: string, match: string) => {
    if (match === "" || match === "*") return [];
    if (isExact(match)) return [`${field} == ${JSON.stringify(match)}`];
    const regex = match.startsWith("~") ? match.slice(1) : `^${match.split("*").map(escapeRegex).join(".*")}$`;
    return [`${field}.matches(${JSON.stringify(regex)})`];
  };
  return [...condition("ctx.toolkit", toolkit), ...condition("ctx.upstream_name", tool)].join(" && ") || "true";
}

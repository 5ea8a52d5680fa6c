import { joinPath } from "@/lib/contracts/errors";
import { isJsonObject } from "@/lib/contracts/json";
import { escapeRegex } from "@/lib/engine/regex";
import type { FileExperiment, FileServer, HookServerFile } from "./hook-server-file";

/** A hook as it would be written in a document, and where in the file it comes from. */
export interface ImportedHook {
  readonly path: string;
  readonly spec: Record<string, unknown>;
}

export interface Surroundings {
  /** The registered server that stands for this one, or undefined, with a note, if there can be none. */
  serverFor(server: FileServer, path: string): string | undefined;
  note(path: string, message: string): void;
}

// The example server blocks on personal data before its pre rules, and redacts it after its post rules.
const PRIORITY = { piiInput: 100, rules: 110, experiments: 120, piiOutput: 120 };
const RULE_SECTIONS = { access: "access", pre: "pre_tool_use", post: "post_tool_use" } as const;
const ALLOWING = ["", "allow", "proceed"];

export function hooksOf(file: HookServerFile, surroundings: Surroundings): ImportedHook[] {
  const sections = Object.keys(RULE_SECTIONS) as (keyof typeof RULE_SECTIONS)[];
  return [
    ...sections.flatMap((section) => ruleHooks(section, file, surroundings)),
    ...piiHooks(file, surroundings),
    ...experimentHooks(file, surroundings),
  ];
}

function withoutEmpty(object: object): Record<string, unknown> {
  const isEmpty = (value: unknown) => (value ?? "") === "" || (isJsonObject(value) && Object.keys(value).length === 0);
  return Object.fromEntries(Object.entries(object).filter(([, value]) => !isEmpty(value)));
}

function ruleHooks(
  section: keyof typeof RULE_SECTIONS,
  file: HookServerFile,
  { serverFor, note }: Surroundings,
): ImportedHook[] {
  const { default_action = "", rules: given = [] } = file[section] ?? {};
  if (given.length === 0 && ALLOWING.includes(default_action)) return [];

  const rules = given.map((rule, index) => {
    const path = joinPath(section, "rules", index);
    const allows = ALLOWING.includes(rule.action);
    const match = "input_match" in rule ? rule.input_match : "output_match" in rule ? rule.output_match : "";
    const wanted = withoutEmpty(("override" in rule && rule.override) || {});
    if (allows && match.includes(" contains "))
      note(path, "Narrowed: it no longer searches other keys when its own is absent");
    if (!allows && Object.keys(wanted).length > 0) note(`${path}.override`, "Left out: the rule refuses the call");

    const server =
      allows && wanted.server ? serverFor(wanted.server as FileServer, `${path}.override.server`) : undefined;
    const override = allows ? withoutEmpty({ ...wanted, server }) : undefined;
    return withoutEmpty({ ...rule, override });
  });
  const options = { default_action: default_action || "allow", rules };
  const spec = {
    name: `Imported ${section} rules`,
    event: RULE_SECTIONS[section],
    pattern: "rules",
    priority: PRIORITY.rules,
    options,
  };
  return [{ path: section, spec }];
}

function piiHooks({ pii }: HookServerFile, { note }: Surroundings): ImportedHook[] {
  if (!pii) return [];
  const types = pii.types && Object.entries(pii.types).flatMap(([type, isOn]) => (isOn ? [type] : []));
  if (types?.length === 0 && pii.custom_patterns.length === 0) {
    note("pii", "Left out: it looks for nothing");
    return [];
  }
  const options = withoutEmpty({ mode: pii.mode, types, custom_patterns: pii.custom_patterns.map(withoutEmpty) });
  const shared = { pattern: "pii_detection", enabled: pii.enabled === true, options };
  const onOutput = { name: "Imported PII check on output", event: "post_tool_use", priority: PRIORITY.piiOutput };
  const onInput = { name: "Imported PII check on input", event: "pre_tool_use", priority: PRIORITY.piiInput };
  return (pii.mode === "block" ? [onInput, onOutput] : [onOutput]).map((own) => ({
    path: "pii",
    spec: { ...own, ...shared },
  }));
}

function experimentHooks({ ab_testing: testing }: HookServerFile, { serverFor, note }: Surroundings): ImportedHook[] {
  const experiments = testing?.experiments ?? [];
  return experiments.flatMap((experiment, index) => {
    const path = joinPath("ab_testing", "experiments", index);
    const servers = experiment.variants.map(({ server }, at) =>
      server ? serverFor(server, `${path}.variants.${at}.server`) : null,
    );
    if (servers.length === 0 || servers.includes(undefined)) {
      note(
        path,
        `Left out: "${experiment.name}" ${servers.length === 0 ? "has no variants" : "needs a server that is not registered"}`,
      );
      return [];
    }
    const weights = percentagesOf(experiment);
    const variants = experiment.variants.map(({ name }, at) => ({ name, weight: weights[at], server: servers[at] }));
    // There, only the first experiment that matches a tool applies.
    const rivals = experiments.slice(0, index).filter((earlier) => earlier.enabled && mayOverlap(earlier, experiment));
    const filter = [filterOf(experiment), ...rivals.map((rival) => `!(${filterOf(rival)})`)].join(" && ");
    const spec = {
      // The name goes into the hash, so keeping it keeps each user's variant.
      name: experiment.name,
      pattern: "experiment",
      filter,
      priority: PRIORITY.experiments,
      enabled: testing?.enabled === true && experiment.enabled === true,
      options: { variants, ...experiment.user_targeting },
    };
    return [{ path, spec }];
  });
}

/** There, weights are percentages: what exceeds 100 gets nobody, and the last variant gets what is left. */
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

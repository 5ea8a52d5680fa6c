import type { Hook } from "@/lib/contracts/hooks";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import type { MaskingOptions } from "@/lib/contracts/hooks/patterns/masking";
import type { MaskingRules, ToolFacts } from "@/lib/engine";
import { compileFilter, type Filter } from "@/lib/engine/filter";
import { placeholdersOf } from "@/lib/engine/patterns/pii/placeholders";
import { Placeholders } from "./placeholders";

interface Rule {
  readonly options: MaskingOptions;
  readonly filter: Filter;
  /** Undefined: the server that a value came from. */
  readonly restore: Filter | undefined;
  readonly placeholders: readonly string[];
}

export function compileMasking(hooks: readonly Hook[]): MaskingRules {
  const enforced = hooks.filter(({ mode }) => mode === "enforce");
  const rules = new Map<string, Rule>();
  for (const hook of enforced) {
    const rule = hook.event === "post_tool_use" ? ruleOf(hook) : undefined;
    if (rule) rules.set(hook.name, rule);
  }
  const tokenizing = [...rules.values()].filter(({ options }) => options.mode === "tokenize");
  const denied = [...rules.values()].flatMap((rule) => (rule.options.write_back === "deny" ? rule.placeholders : []));
  const recognizable = [...new Set(denied)].filter((placeholder) => placeholder.trim() !== "");
  const homes = new WeakMap<readonly ToolFacts[], boolean>();
  const isHomeOfTokens = (tools: readonly ToolFacts[]) => {
    const gives = ({ filter, restore }: Rule) => !restore && tools.some((tool) => filter.forTool(tool) !== false);
    if (!homes.has(tools)) homes.set(tools, tokenizing.some(gives));
    return homes.get(tools) === true;
  };

  return {
    placeholders: recognizable.length > 0 ? new Placeholders(recognizable) : undefined,
    tokenizes: tokenizing.length > 0,
    holdsCalls: enforced.some(({ pattern }) => pattern === "require_approval"),
    mayRestore(hook, isHome, call) {
      const rule = rules.get(hook);
      if (rule?.options.mode !== "tokenize") return false;
      try {
        return rule.restore ? rule.restore.matches(call()) : isHome;
      } catch {
        return false;
      }
    },
    mayRestoreTo: (tool, ofItsServer) =>
      tokenizing.some(({ restore }) => restore && restore.forTool(tool) !== false) || isHomeOfTokens(ofItsServer),
    deniesWriteBack: (hook) => rules.get(hook)?.options.write_back !== "allow",
    expiresS: (hook) => rules.get(hook)?.options.expires_s ?? 0,
  };
}

/** A hook that cannot be compiled restores nothing. */
function ruleOf(hook: Hook): Rule | undefined {
  if (hook.pattern !== "pii_detection" && hook.pattern !== "pii_field_redaction") return undefined;
  try {
    const options = optionsOf(hook.pattern, hook);
    if (options.mode === "block") return undefined;
    return {
      options,
      filter: compileFilter(hook.filter, hook.event),
      restore: options.restore?.trim() ? compileFilter(options.restore, "pre_tool_use") : undefined,
      // Also under `tokenize`, since agents may still hold those from before the mode was changed.
      placeholders: "placeholder" in options ? [options.placeholder] : placeholdersOf(options),
    };
  } catch {
    return undefined;
  }
}

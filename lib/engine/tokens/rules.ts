import type { Hook } from "@/lib/contracts/hooks";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import type { MaskingOptions } from "@/lib/contracts/hooks/patterns/masking";
import type { ToolFacts } from "@/lib/engine";
import type { SharedContext } from "@/lib/engine/cel";
import { compileFilter, type Filter } from "@/lib/engine/filter";
import { placeholdersOf } from "@/lib/engine/patterns/pii/placeholders";
import { Placeholders } from "./marks";

interface Rule {
  readonly options: MaskingOptions;
  readonly filter: Filter;
  /** Undefined: the server that a value came from. */
  readonly restore: Filter | undefined;
  readonly placeholders: readonly string[];
}

/** What the enforced post hooks of one project say about the tokens and placeholders that they have given. */
export class MaskingRules {
  /** Those that may not be written back. Undefined when there are none. */
  readonly placeholders: Placeholders | undefined;
  readonly tokenizes: boolean;
  /** Whether a call may have to wait for a reviewer. */
  readonly holdsCalls: boolean;
  readonly #rules = new Map<string, Rule>();

  constructor(hooks: readonly Hook[]) {
    for (const hook of hooks) {
      const rule = hook.event === "post_tool_use" && hook.mode === "enforce" ? ruleOf(hook) : undefined;
      if (rule) this.#rules.set(hook.name, rule);
    }
    const rules = [...this.#rules.values()];
    const denied = rules.flatMap(({ options, placeholders }) => (options.write_back === "deny" ? placeholders : []));
    const recognizable = [...new Set(denied)].filter((placeholder) => placeholder.trim() !== "");
    this.placeholders = recognizable.length > 0 ? new Placeholders(recognizable) : undefined;
    this.tokenizes = rules.some(({ options }) => options.mode === "tokenize");
    this.holdsCalls = hooks.some(({ pattern, mode }) => pattern === "require_approval" && mode === "enforce");
  }

  /** Whether this call may have the values that the hook took. `isHome` says that its server is the one they came from. */
  mayRestore(hook: string, isHome: boolean, call: () => SharedContext): boolean {
    const rule = this.#rules.get(hook);
    if (rule?.options.mode !== "tokenize") return false;
    try {
      return rule.restore ? rule.restore.matches(call()) : isHome;
    } catch {
      return false;
    }
  }

  /** Whether any call to this tool might be given a value, so that its result would be masked. */
  mayRestoreTo(tool: ToolFacts): boolean {
    return [...this.#rules.values()].some(
      ({ options, filter, restore }) =>
        options.mode === "tokenize" && (restore ? restore.forTool(tool) : filter.forServer(tool.toolkit)) !== false,
    );
  }

  /** What a hook that is gone or off has given is still no real value. */
  deniesWriteBack(hook: string): boolean {
    return this.#rules.get(hook)?.options.write_back !== "allow";
  }

  expiresS(hook: string): number {
    return this.#rules.get(hook)?.options.expires_s ?? 0;
  }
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

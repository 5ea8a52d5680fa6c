import { messageOf } from "@/lib/contracts/errors";
import type { Hook } from "@/lib/contracts/hooks";
import { holdsMoreThanIds, overWholeInput } from "./also-sent";
import { compileFilter, type Filter } from "./filter";
import { patternHandler } from "./patterns";
import { overTokens } from "./tokens/over-tokens";
import type { HookHandler, Runners } from "./index";

/** A hook, ready to run. */
export interface Step {
  readonly hook: Hook;
  readonly shadow: boolean;
  readonly filter: Filter;
  readonly handler: Required<HookHandler>;
  /** A hook that could not be compiled never fails open. */
  readonly failsOpen: boolean;
}

/** Never throws: a hook that cannot be compiled fails every call that it might apply to. */
export function compileStep(hook: Hook, runners: Runners): Step {
  const shadow = hook.mode === "shadow";
  let filter = compileFilter("", hook.event);
  try {
    filter = compileFilter(hook.filter, hook.event);
    const handler = handlerOf(hook, runners);
    const unsupported = failing(`It does not run on ${hook.event}`);
    return {
      hook,
      shadow,
      filter,
      handler: {
        access: handler.access?.bind(handler) ?? unsupported.access,
        pre: handler.pre ? overTokens(handler.pre.bind(handler), hook) : unsupported.pre,
        post: handler.post?.bind(handler) ?? unsupported.post,
      },
      failsOpen: hook.failure_mode === "open",
    };
  } catch (error) {
    return { hook, shadow, filter, handler: failing(`It cannot be compiled: ${messageOf(error)}`), failsOpen: false };
  }
}

function handlerOf(hook: Hook, runners: Runners): HookHandler {
  if (hook.pattern) return patternHandler(hook.pattern, hook, runners);
  const code = hook.function ? runners.functionHook(hook) : runners.extensionHook(hook);
  return {
    access: code.access?.bind(code),
    pre: code.pre && overWholeInput(code.pre.bind(code), holdsMoreThanIds),
    post: code.post?.bind(code),
  };
}

function failing(reason: string): Required<HookHandler> {
  const fail = () => ({ action: "fail", status: "ERROR", reason }) as const;
  return { access: fail, pre: fail, post: fail };
}

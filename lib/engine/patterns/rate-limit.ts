import type { Hook } from "@/lib/contracts/hooks";
import type { RateLimitOptions } from "@/lib/contracts/hooks/patterns/rate-limit";
import type { HookHandler, Runners, Verdict } from "@/lib/engine";

const SCOPES = { user: "for each user", tool: "for each tool", user_and_tool: "for each user and tool" };

export function rateLimit({ max_calls, window_s, per }: RateLimitOptions, hook: Hook, runners: Runners): HookHandler {
  const limit = `${max_calls} ${max_calls === 1 ? "call" : "calls"} in ${window_s} s ${SCOPES[per]}`;
  const verdictOf = (taken: Awaited<ReturnType<Runners["takeFromLimit"]>>): Verdict => {
    if (taken.allowed) return { action: "allow" };
    const seconds = Math.max(1, Math.ceil(taken.retryAfterMs / 1000));
    const wait = `${seconds} ${seconds === 1 ? "second" : "seconds"}`;
    return {
      action: "deny",
      kind: "rate_limited",
      reason: `The rate limit of ${limit} is reached. Retry after ${wait}`,
    };
  };

  return {
    pre({ user, tool, time, rehearsal = false, shadowOnly = false }) {
      const taken = runners.takeFromLimit({
        // A shadow hook counts in a bucket of its own: otherwise it could never show what it would deny.
        bucket: JSON.stringify([
          hook.name,
          hook.mode,
          per === "tool" ? null : user.id,
          per === "user" ? null : tool.name,
        ]),
        maxCalls: max_calls,
        windowMs: window_s * 1000,
        time,
        rehearsal: rehearsal && !shadowOnly,
      });
      return taken instanceof Promise ? taken.then(verdictOf) : verdictOf(taken);
    },
  };
}

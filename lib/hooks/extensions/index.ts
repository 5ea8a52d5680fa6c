import type { Snapshot } from "@/lib/config/snapshot";
import type { Endpoint, Extension, ExtensionHealth } from "@/lib/contracts/hooks/extensions";
import type { Hook } from "@/lib/contracts/hooks";
import type { Configured } from "@/lib/config";
import type { AccessVerdict, HookHandler, Verdict } from "@/lib/engine";
import { repeat } from "@/lib/platform/repeat";
import { exchangeWithRetries, type Exchange } from "./exchange";
import { monitorOf } from "./monitor";
import { accessRequest, postRequest, preRequest } from "./requests";
import { extensionProblem } from "./section-rules";
import { accessVerdict, postVerdict, preVerdict } from "./verdicts";

const HEALTH_CHECK_MS = 15_000;

export async function startExtensions({ config, serving }: Configured) {
  const stopChecking = serving ? checkHealthOf(config) : undefined;
  return {
    handlerFor,
    health(name: string): ExtensionHealth | undefined {
      const extension = config.current.extensions.get(name);
      return extension && monitorOf(extension).health;
    },
    close: async () => stopChecking?.(),
  };
}

function handlerFor(hook: Hook, snapshot: Snapshot): HookHandler {
  const problem = extensionProblem(hook, snapshot);
  if (problem) throw new Error(problem);
  const extension = snapshot.extensions.get(hook.extension ?? "") as Extension;

  async function ask<Answer extends Verdict | AccessVerdict>(
    endpoint: Endpoint,
    body: object,
    read: (sent: Exchange) => Answer,
    traceparent?: string,
  ): Promise<Answer> {
    const started = performance.now();
    const answer = read(
      await exchangeWithRetries(extension, endpoint, body, { timeoutMs: hook.timeout_ms ?? undefined, traceparent }),
    );
    monitorOf(extension).noteRequest(performance.now() - started, answer.action === "fail" ? answer.reason : undefined);
    return answer;
  }
  return {
    access: (caller, tools) =>
      ask("access", accessRequest(caller, tools), (sent) => accessVerdict(sent, extension, tools)),
    pre: (call) =>
      ask("pre", preRequest(call), (sent) => preVerdict(sent, extension, call, snapshot.servers), call.traceparent),
    post: (call, result) =>
      ask("post", postRequest(call, result), (sent) => postVerdict(sent, result), call.traceparent),
  };
}

/** Checks each extension now, when it changes, and periodically. Gives the way to stop. */
function checkHealthOf(config: Configured["config"]): () => Promise<void> {
  // Not awaited: a server that hangs must delay neither the others' checks nor a shutdown.
  const check = ({ extensions }: Snapshot, previous?: Snapshot) => {
    for (const [name, extension] of extensions) {
      const isDue = extension.endpoints.health && extension !== previous?.extensions.get(name);
      if (isDue) void monitorOf(extension).checkHealth();
    }
  };
  check(config.current);
  const unsubscribe = config.subscribe(check);
  const periodic = repeat("checking extensions", HEALTH_CHECK_MS, async () => check(config.current));
  return () => {
    unsubscribe();
    return periodic.stop();
  };
}

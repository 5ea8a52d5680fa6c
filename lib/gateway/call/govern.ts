import type { AuditLog } from "@/lib/audit";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { Call, Caller } from "@/lib/engine";
import type { CallRequest, GovernedCall, Upstreams } from "@/lib/gateway/types";
import type { TokenStore } from "@/lib/hooks/tokens";
import { logFlood } from "@/lib/platform/log";
import { inputForHooks } from "./check-input";
import type { UserCredentials } from "./credentials";
import { denied, withoutCredential, type Ending } from "./ending";
import { forward, TOOL_CALL, type Operation } from "./forward";
import { isGranted } from "./grants";
import { Ledger } from "./ledger";
import { ScreenedAnswers } from "./screened-answers";
import { ScreenedRelay } from "./screened-relay";
import { credentialsOf } from "./server-credentials";
import type { ServerLoad } from "./server-load";
import type { CallTracer } from "./spans";
import { resolveTarget } from "./target";
import { CallHooks, READS, toolsOf } from "./tokens";
import type { Lookup, View } from "./view";
import { withdrawnSince } from "./withdrawn";

export interface GovernParts {
  readonly audit: AuditLog;
  readonly upstreams: Upstreams;
  readonly credentials: UserCredentials;
  readonly tokens: TokenStore;
  readonly load: ServerLoad;
  readonly tracer: CallTracer;
  isDatabaseInDoubt(): boolean;
  /** The view in force now. */
  view(): View;
}

export interface Subject {
  readonly operation: Operation;
  lookUp(view: View, caller: Caller): Promise<Lookup>;
}

/** The one way by which anything reaches an upstream. Never rejects, and never answers before the audit has committed. */
export async function govern(parts: GovernParts, request: CallRequest, subject: Subject): Promise<GovernedCall> {
  const ledger = new Ledger(request, subject.operation.method);
  const span = parts.tracer.start(request, subject.operation.method);
  let ending: Ending;
  try {
    ending = await decide(parts, request, subject, ledger, span?.traceparent ?? request.traceparent);
  } catch (error) {
    logFlood({ err: error, ...ledger.ids }, "a call could not be governed");
    ending = {
      outcome: "FAILED",
      refusal: { kind: "internal", reason: `Gatehouse could not handle the call (${ledger.id})` },
    };
  }

  let entry = ledger.entry(ending);
  try {
    // A write that timed out may still land, and would then replace a last record written after it.
    if (ledger.pendingWrite) await ledger.pendingWrite;
    await parts.audit.finish(entry, { wasBegun: ledger.pendingWrite !== undefined });
  } catch (error) {
    logFlood({ err: error, ...ledger.ids }, "a call was refused because its record could not be written");
    const effect = ledger.reachedUpstream
      ? "The tool may have run, but its result is withheld"
      : "The tool was not called";
    ending = {
      outcome: "FAILED",
      refusal: { kind: "internal", reason: `The audit record could not be written. ${effect}` },
    };
    entry = ledger.entry(ending);
  }
  span?.end(entry);
  return ledger.answer(ending);
}

async function decide(
  parts: GovernParts,
  request: CallRequest,
  { operation, lookUp }: Subject,
  ledger: Ledger,
  traceparent: string | undefined,
): Promise<Ending> {
  const { origin, signal } = request;
  const view = parts.view();
  const lockOut = view.lockOut(origin);
  if (lockOut) return ledger.deniedUnscreened(view, lockOut);

  const found = await lookUp(view, origin);
  ledger.tool = found.tool;
  ledger.hooks = found.traces;
  if (found.refusal) return { ...ledger.deniedUnscreened(view, found.refusal), unknownTool: true };

  const { tool } = found;
  const authorization =
    tool.auth && (await parts.credentials.describe({ origin, server: tool.server, auth: tool.auth }));
  const { id, time } = ledger;
  ledger.input = inputForHooks(tool, request.input);
  const call: Call = {
    id,
    time,
    project: origin.project,
    user: origin.user,
    holders: origin.holders,
    keyMakers: origin.keyMakers,
    keyId: origin.keyId,
    tool,
    input: ledger.input,
    alsoSent: ledger.alsoSent,
    authorization,
    traceparent,
    signal,
  };
  const hooks = new CallHooks(view, parts.tokens, operation === TOOL_CALL ? toolsOf(view) : READS);
  const pre = await hooks.runPre(call);
  ledger.notePre(pre);
  if (pre.refusal) return denied(pre.refusal);
  // A hook may have waited, such as for an approval.
  const latest = parts.view();
  const isUnchanged = latest === view && isGranted(view.snapshot, origin, tool.server, tool.upstreamName);
  const withdrawn = isUnchanged ? undefined : await withdrawnSince(view, latest, origin, lookUp);
  if (withdrawn) return withdrawn;

  const { input, alsoSent } = pre.restored ?? pre;
  // A resource or a prompt has no twin on another server.
  const target = resolveTarget(view, tool, input, operation === TOOL_CALL ? pre.routing : undefined);
  if ("reason" in target) return denied(hooks.withoutValues(target));
  ledger.server = target.toolkit;
  ledger.noteCredentials(credentialsOf(target.server));
  if (pre.routing) ledger.noteCredentials(credentialsOf(pre.routing));

  const credential =
    target.auth && (await parts.credentials.obtain({ origin, server: target.server, auth: target.auth }));
  if (credential && credential.kind !== "ready") return withoutCredential(credential);

  const repeatable = tool.classification === "READ" && target.classification === "READ";
  // Otherwise reads would go on reaching their servers, unrecorded, for as long as an outage lasts.
  if (!repeatable || parts.isDatabaseInDoubt()) await (ledger.pendingWrite = parts.audit.begin(ledger.entry()));

  const busy = parts.load.enter(target.toolkit);
  if (busy) return { outcome: "FAILED", refusal: busy };
  ledger.reachedUpstream = true;
  const sentCall = input === call.input ? call : { ...call, input };
  const runPost = (result: ToolResult) => hooks.runPost(sentCall, result);
  const screenAnswers = () =>
    new ScreenedAnswers(
      hooks,
      call,
      pre,
      ledger,
      async () => (await withdrawnSince(view, parts.view(), origin, lookUp))?.refusal,
    );
  const relay = request.relay && new ScreenedRelay(request.relay, alsoSent, runPost, ledger, screenAnswers);
  const forwarding = {
    ledger,
    relay,
    request,
    operation,
    tool: target,
    input,
    routing: pre.routing,
    repeatable,
    credential,
    traceparent,
  };
  const sent = await forward(parts.upstreams, parts.credentials, forwarding).finally(() =>
    parts.load.leave(target.toolkit),
  );
  await relay?.finish();
  if (relay?.refusal) return ledger.withheld(relay.refusal, "the client's answer to it and its result were");
  if (sent.kind === "limited") {
    ledger.reachedUpstream = sent.mayHaveRun;
    const ending = ledger.notePost(await runPost(sent.result), true);
    return { ...ending, isLimited: !ending.refusal };
  }
  if (sent.kind !== "answered") {
    ledger.reachedUpstream = sent.kind === "failed" && sent.mayHaveRun;
    return sent.kind === "failed"
      ? { outcome: "FAILED", refusal: hooks.withoutValues(sent.refusal) }
      : withoutCredential(sent);
  }

  return ledger.notePost(await runPost(sent.result), sent.result.isError === true);
}

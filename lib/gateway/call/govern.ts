import type { AuditLog } from "@/lib/audit";
import type { JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import type { Call, Caller, Refusal, Routing } from "@/lib/engine";
import type { CallRequest, CatalogTool, GovernedCall, Origin, Upstreams } from "@/lib/gateway/types";
import { wasRevoked } from "@/lib/identity/keys";
import { callerOf } from "@/lib/identity/principal";
import { logFlood } from "@/lib/platform/log";
import type { Credential, UserCredentials } from "./credentials";
import { forward, TOOL_CALL, type Operation } from "./forward";
import { isGranted } from "./grants";
import { inputProblem } from "./input-schema";
import { denied, Ledger, type Ending } from "./ledger";
import { ScreenedAnswers } from "./screened-answers";
import { ScreenedRelay } from "./screened-relay";
import { credentialsOf } from "./server-credentials";
import type { ServerLoad } from "./server-load";
import type { CallTracer } from "./spans";
import type { Lookup, View } from "./view";

export interface GovernParts {
  readonly audit: AuditLog;
  readonly upstreams: Upstreams;
  readonly credentials: UserCredentials;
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
  const call: Call = {
    id,
    time,
    project: origin.project,
    user: origin.user,
    holders: origin.holders,
    keyMakers: origin.keyMakers,
    keyId: origin.keyId,
    tool,
    input: request.input,
    alsoSent: ledger.alsoSent,
    authorization,
    traceparent,
    signal,
  };
  const pre = await view.policy.runPre(call);
  ledger.notePre(pre);
  if (pre.refusal) return denied(pre.refusal);
  // A hook may have waited, such as for an approval.
  const latest = parts.view();
  const isUnchanged = latest === view && isGranted(view.snapshot, origin, tool.server, tool.upstreamName);
  const withdrawn = isUnchanged ? undefined : await withdrawnSince(view, latest, origin, lookUp);
  if (withdrawn) return withdrawn;

  // A resource or a prompt has no twin on another server.
  const target = resolveTarget(view, tool, pre.input, operation === TOOL_CALL ? pre.routing : undefined);
  if ("reason" in target) return denied(target);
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
  const sentCall = pre.input === call.input ? call : { ...call, input: pre.input };
  const runPost = (result: ToolResult) => view.policy.runPost(sentCall, result);
  const screenAnswers = () =>
    new ScreenedAnswers(
      view.policy,
      call,
      pre,
      ledger,
      async () => (await withdrawnSince(view, parts.view(), origin, lookUp))?.refusal,
    );
  const relay = request.relay && new ScreenedRelay(request.relay, runPost, ledger, screenAnswers);
  const forwarding = {
    ledger,
    relay,
    request,
    operation,
    tool: target,
    input: pre.input,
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
  if (sent.kind !== "answered") {
    ledger.reachedUpstream = sent.kind === "failed" && sent.mayHaveRun;
    return sent.kind === "failed" ? { outcome: "FAILED", refusal: sent.refusal } : withoutCredential(sent);
  }

  return ledger.notePost(await runPost(sent.result), sent.result.isError === true);
}

/** The ending of a call whose user, key or tool has lost its access since the call began. */
async function withdrawnSince(
  first: View,
  latest: View,
  origin: Origin,
  lookUp: Subject["lookUp"],
): Promise<Ending | undefined> {
  const lockOut = latest.lockOut(origin);
  if (lockOut) return denied(lockOut);
  if (wasRevoked(origin.keyId, first.snapshot, latest.snapshot))
    return denied({ kind: "denied", reason: "The key was revoked" });
  const { refusal } = await lookUp(latest, callerOf(latest.snapshot, origin.user.id, origin.project));
  return refusal && { ...denied(refusal), unknownTool: true };
}

/** The tool that the call goes to once the pre hooks have had their say, or why it cannot go. */
export function resolveTarget(
  view: View,
  tool: CatalogTool,
  input: JsonObject,
  routing?: Routing,
): CatalogTool | Refusal {
  const server = routing?.server ?? tool.toolkit;
  const target = server === tool.toolkit ? tool : view.catalog.find(server, tool.upstreamName);
  if (!target?.enabled || target.problem) {
    return {
      kind: "internal",
      reason: `A hook routed the call to the server "${server}", which does not offer this tool`,
    };
  }
  const problem = inputProblem(target.definition, input);
  return problem ? { kind: "invalid_input", reason: problem } : target;
}

function withoutCredential(credential: Exclude<Credential, { kind: "ready" }>): Ending {
  if (credential.kind === "refused") {
    return { outcome: credential.refusal.kind === "denied" ? "DENIED" : "FAILED", refusal: credential.refusal };
  }
  const refusal: Refusal = {
    kind: "denied",
    reason: "Authorization required: this tool acts with the user's own account.",
  };
  return { ...denied(refusal), authorizationUrl: credential.url };
}

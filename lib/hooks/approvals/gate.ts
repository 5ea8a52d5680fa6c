import type { AuditEntry } from "@/lib/audit/entry";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Hook } from "@/lib/contracts/hooks";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import type { Call, HookHandler, Verdict } from "@/lib/engine";
import { log } from "@/lib/platform/log";
import {
  claim,
  giveBack,
  MAX_PENDING_PER_USER,
  requestForCall,
  reread,
  scrubInputs,
  type Standing,
} from "./call-requests";
import { statusOf, type ApprovalParts } from "./records";
import { mayJudgeDifferently } from "./stale";
import { WaitingRoom } from "./waiting-room";

/** The `require_approval` pattern. */
export class Gate {
  readonly #parts: ApprovalParts;
  readonly #room: WaitingRoom;
  #settling: Promise<unknown> = Promise.resolve();

  constructor(parts: ApprovalParts) {
    this.#parts = parts;
    this.#room = new WaitingRoom(parts.notifications);
    parts.audit.onFinished((entry) => this.#settle(entry));
  }

  get held(): number {
    return this.#room.size;
  }

  handlerFor(hook: Hook): HookHandler {
    return {
      pre: (call) => {
        if (call.rehearsal) return { action: "deny", reason: "The call would be held for approval" };
        // Another gateway chooses its calls' ids, and could pass off a second call as the approved one.
        return this.#hold({ ...call, id: call.recordId ?? call.id }, hook);
      },
    };
  }

  /** Tells every held call that it is pending, so that its agent comes back to another replica. */
  async release(): Promise<void> {
    this.#room.close();
    await this.#settling;
  }

  async #hold(call: Call, hook: Hook): Promise<Verdict> {
    const { wait_s, expires_s } = optionsOf("require_approval", hook);
    const began = this.#parts.config.current;
    await this.#settling;
    let request = await requestForCall(this.#parts, call, hook.name, expires_s);
    if (!request) {
      const reason = `This call needs approval, but the user already has ${MAX_PENDING_PER_USER} requests pending`;
      return { action: "deny", kind: "rate_limited", reason };
    }

    const { id } = request;
    if (request.status === "pending" && wait_s > 0) {
      request = await this.#room.wait({
        approvalId: id,
        user: call.user.id,
        until: Math.min(Date.now() + wait_s * 1000, request.expiresAt.getTime()),
        signal: call.signal,
        read: () => reread(this.#parts, id),
        isPending: (state) => statusOf(state) === "pending",
      });
    }
    return { ...(await this.#verdictOn(request, call, began)), detail: { approval_id: id } };
  }

  async #verdictOn(request: Standing, call: Call, began: Snapshot): Promise<Verdict> {
    const deny = (reason: string): Verdict => ({ action: "deny", reason });
    const note = request.reason ? `: ${request.reason}` : "";
    const approved: Verdict = { action: "allow", reason: `Approved by ${request.decidedBy}${note}` };
    // An earlier approval hook has let this very call through.
    if (request.usedBy === call.id) return approved;

    switch (statusOf(request)) {
      case "pending":
        return deny(
          `Approval is pending (request ${request.id}). A person must review this call. ` +
            "Try again later with exactly the same input",
        );
      case "rejected":
        return deny(`A reviewer rejected this call${note}`);
      case "approved":
        if (call.signal?.aborted) return deny("The client left before the approved call was made");
        // A call keeps the configuration that it began with, and this one may have waited for minutes.
        if (mayJudgeDifferently(began, await this.#parts.config.refresh(), call.user.id)) {
          return deny("The call is approved, but the policy changed while it was held. Try again with the same input");
        }
        if (await claim(this.#parts, request.id, call.id)) return approved;
        return deny("An identical call has used the approval, which covers one call. This one was not made");
      default:
        return deny("The request for approval expired. Calling again makes a new one");
    }
  }

  /** A call that was refused after its approval, and before the tool, has not spent it. */
  #settle({ id, outcome, ran, hooks, sensitive }: AuditEntry): void {
    if (!hooks.some(({ approval_id }) => approval_id)) return;
    const claimed = hooks.flatMap(({ approval_id, status }) =>
      approval_id && status === "ALLOWED" ? approval_id : [],
    );
    if (claimed.length === 0) return;
    this.#settling = this.#settling
      .then(() => (outcome === "DENIED" && !ran ? giveBack(this.#parts, claimed, id) : undefined))
      .then(() => (sensitive.length > 0 ? scrubInputs(this.#parts, claimed, sensitive) : undefined))
      .catch((error) => log.warn({ err: error, call: id }, "an approval was not updated after its call"));
  }
}

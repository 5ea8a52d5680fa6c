import { resumeRun } from "@/lib/automations/run-control";
import type { Runs } from "@/lib/automations/runs";
import type { StepServices } from "@/lib/automations/steps/step";
import type { Approval } from "@/lib/contracts/hooks/approvals";
import type { Transaction } from "@/lib/platform/database";
import { listeningFor, passesFilter } from "./listening";

const listening = listeningFor("approval_requested");

export function watchApprovals({ approvals, config, ownCalls }: StepServices, runs: Runs): void {
  /** Announcing a request that an announcement made would never end. */
  async function isFromAnnouncement({ run_id, user, tool }: Approval, transaction: Transaction): Promise<boolean> {
    const trigger = "approval_requested";
    if (run_id === null) {
      return [...ownCalls].some((call) => call.trigger === trigger && call.user === user && call.tool === tool);
    }
    return (await transaction.automationRun.count({ where: { id: run_id, trigger } })) > 0;
  }

  approvals.onRequested(async (approval, transaction) => {
    const automations = listening(config.current.automations);
    if (automations.length === 0 || (await isFromAnnouncement(approval, transaction))) return;
    // Without the call's input, which later hooks have yet to redact.
    const { id, user, tool, hook, automation, message, expires_at, url } = approval;
    const payload = { approval_id: id, user, tool, hook, automation, message, expires_at, url };
    const cause = { callers: [user ?? [], approval.initiators].flat(), keyMakers: approval.key_makers };
    for (const each of automations.filter((candidate) => passesFilter(candidate, payload))) {
      await runs.start(each, { trigger: "approval_requested", source: id, cause, payload }, transaction);
    }
  });

  approvals.onDecided(async ({ run_id }, transaction) => {
    if (run_id !== null) await resumeRun(transaction, run_id);
  });
}

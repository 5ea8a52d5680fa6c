import type { CallRecord } from "@/lib/contracts/audit";
import type { Origin } from "@/lib/gateway/types";
import { defineTool, type ToolContext, type ToolDef } from "@/lib/sdk";

export interface BuiltinDeps {
  /** The newest refused call of that user in that project. */
  lastRefusal(origin: Origin): Promise<CallRecord | undefined>;
}

const annotations = { readOnlyHint: true, openWorldHint: false };

/** Tools that help an agent understand the gateway. They take no arguments, so none can be asked about anyone else. */
export function gatehouseTools(deps: BuiltinDeps): ToolDef[] {
  return [
    defineTool("whoami", {
      description: "Tells you which user and project your calls through Gatehouse count as, and that user's groups.",
      annotations,
      handler(_params, context) {
        // Attributes are left out: admins keep them for policies, and may not mean the user to read them.
        const { user, project } = originOf(context);
        return { user: user.id, project, groups: user.groups };
      },
    }),
    defineTool("why_refused", {
      description:
        "Explains your most recent call that Gatehouse refused: the tool, the time and the reason. " +
        "Use it after a refusal, before trying again.",
      annotations,
      async handler(_params, context) {
        const record = await deps.lastRefusal(originOf(context));
        return record ? explain(record) : { refused: false, message: "No refused call of yours is on record." };
      },
    }),
  ];
}

function originOf(context: ToolContext): Origin {
  return context.metadata.origin as Origin;
}

/** The refusals without a hook whose reason the caller was given. Any other reason is for the audit alone. */
const TOLD_TO_CALLER = /^(Invalid input|Authorization required|The user is suspended|The OAuth provider)/;
const WITHHELD = "The tool ran, but its result was withheld.";

function explain({ id, time, tool, reason, hooks, ran }: CallRecord) {
  const call = { refused: true, call_id: id, time, tool };
  const decider = hooks.findLast(
    ({ status, shadow, failed_open }) => !shadow && !failed_open && status !== "ALLOWED" && status !== "MUTATED",
  );
  const mayKnow = decider ? decider.event !== "access" : TOLD_TO_CALLER.test(reason ?? "");
  if (!mayKnow && ran) return { ...call, reason: WITHHELD, tool_ran: true };
  // A tool that is hidden, disabled or not granted must look like one that does not exist.
  if (!mayKnow) return { ...call, reason: "The tool was not available to you." };
  // A hook that failed may have recorded internals, such as an extension's address.
  if (decider && decider.status !== "DENIED") {
    const told = `The hook could not reach a decision. Ask an administrator.${ran ? ` ${WITHHELD}` : ""}`;
    return { ...call, hook: decider.name, reason: told, tool_ran: ran === true };
  }
  return { ...call, hook: decider?.name, reason, tool_ran: ran === true };
}

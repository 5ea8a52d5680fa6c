import { DEMO_CALLS, DEMO_HOOKS } from "@/lib/gateway/builtin/demo-setup";
import type { Draft } from "@/lib/config/draft";
import { GatehouseError } from "@/lib/contracts/errors";
import { DEMO } from "@/lib/contracts/audit/overview";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { route } from "@/lib/server/http/route";
import { startedBy } from "@/lib/identity/holders";
import { callerOf } from "@/lib/identity/principal";

function addDemo(draft: Draft): void {
  const existing = draft.get("servers", DEMO.server);
  if (existing && existing.builtin !== "demo")
    throw new GatehouseError("conflict", `A server of yours is named "${DEMO.server}"`);
  draft.put("servers", { name: DEMO.server, builtin: "demo", description: "Demo: sample tools with made-up data." });
  draft.put("users", { id: DEMO.user, name: "Demo agent" });
  for (const hook of DEMO_HOOKS) draft.put("hooks", hook);
}

/** Its audit records stay: the audit is never rewritten. */
function removeDemo(draft: Draft): void {
  for (const { name } of DEMO_HOOKS) if (draft.get("hooks", name)) draft.remove("hooks", name);
  if (draft.get("servers", DEMO.server)?.builtin === "demo") draft.remove("servers", DEMO.server);
  if (draft.get("users", DEMO.user)) draft.remove("users", DEMO.user);
}

export const demoRoutes = [
  route({
    method: "POST",
    path: "/api/v1/demo",
    summary: "Add sample tools and the five standard hooks, and make a few calls",
    access: "write",
    async handle({ runtime: { config, upstreams, gateway }, principal }) {
      const { snapshot } = await config.change(principal, addDemo);
      await upstreams.settled();
      const origin = {
        ...callerOf(snapshot, DEMO.user, DEFAULT_PROJECT),
        door: "playground" as const,
        keyId: principal.actor,
        ...startedBy(principal),
      };
      for (const call of DEMO_CALLS) await gateway.call({ origin, ...call });
    },
  }),
  route({
    method: "DELETE",
    path: "/api/v1/demo",
    summary: "Remove the demo",
    access: "write",
    async handle({ runtime, principal }) {
      await runtime.config.change(principal, removeDemo);
    },
  }),
];

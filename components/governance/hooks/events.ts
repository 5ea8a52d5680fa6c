import type { HookEvent } from "@/lib/contracts/audit";

export const EVENTS: Record<HookEvent, { label: string; description: string }> = {
  access: { label: "Access", description: "Decides which tools a user can see and call." },
  pre_tool_use: { label: "Before the call", description: "Can change the input or deny the call." },
  post_tool_use: { label: "After the call", description: "Can change or withhold the output." },
};

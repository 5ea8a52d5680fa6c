import type { Outcome } from "@/lib/contracts/audit";

export const OUTCOME_COLOURS: Record<Outcome, string> = {
  ALLOWED: "var(--color-line-strong)",
  MUTATED: "#7479ee",
  DENIED: "#e5525c",
  FAILED: "#e0a030",
  PENDING: "var(--color-muted)",
};

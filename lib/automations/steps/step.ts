import { z } from "zod";
import type { Approvals } from "@/lib/hooks/approvals";
import type { ClaimedRun } from "@/lib/automations/queue";
import { compileValue, TemplateError, type Template } from "@/lib/automations/template";
import type { Draft } from "@/lib/config/draft";
import type { StepRecord } from "@/lib/contracts/automations/runs";
import { YEAR_S, type Step } from "@/lib/contracts/automations/steps";
import { userIdSchema } from "@/lib/contracts";
import { issuesOf } from "@/lib/contracts/errors";
import { RawNumber, type Json, type JsonObject } from "@/lib/contracts/json";
import type { Audited } from "@/lib/audit";
import type { Shape } from "@/lib/engine/cel";
import type { startFunctions } from "@/lib/hooks/functions";
import type { Gateway } from "@/lib/gateway/call/gateway";

export interface StepServices extends Audited {
  readonly gateway: Gateway;
  readonly functions: Awaited<ReturnType<typeof startFunctions>>;
  readonly approvals: Approvals;
  /** The tool calls that runs are making on this replica, each with the type of its run's trigger. */
  readonly ownCalls: Set<{ readonly user: string; readonly tool: string; readonly trigger: string }>;
}

export interface Done {
  readonly kind: "done";
  readonly output: Json;
  readonly warning?: string;
}

export type StepResult =
  | Done
  /** `unknown`: it may have had its effect. */
  | { readonly kind: "failed"; readonly error: string; readonly unknown?: boolean }
  /** A passing fault, after which it is safe to try again. */
  | { readonly kind: "retry"; readonly error: string; readonly atLeastMs?: number }
  /** Asks to be run again then, which counts as no attempt. */
  | { readonly kind: "wait"; readonly until: number };

export interface Attempt {
  readonly services: StepServices;
  readonly run: Pick<ClaimedRun, "id" | "automation" | "trigger" | "initiator" | "holders" | "callers" | "key_makers">;
  /** A step notes its links and its last answer here. */
  readonly record: StepRecord;
  /** Aborted when another worker may be about to take the run. */
  readonly signal: AbortSignal;
  /** Commits a configuration change and the step's result together, so that it happens exactly once. */
  change(edit: (draft: Draft) => Done): Promise<Done>;
  /** Takes out what hooks have redacted or blocked in this run, for a text that is stored outside it. */
  scrub(text: string): string;
}

/** A step with its expressions filled in. */
export interface Prepared {
  /** For the run's history. */
  readonly input: Json;
  /** Whether it may run again when nobody knows how an attempt ended. Default: yes. */
  isRepeatable?(services: StepServices): boolean;
  run(attempt: Attempt): StepResult | Promise<StepResult>;
}

/** Compiling and filling in throw `TemplateError`. */
export type StepCompiler<Of extends Step> = (step: Of, shape: Shape) => Template<Prepared>;

/** Compiles the step's parameters that `expected` lists. What they give when filled in must fit it. */
export function compileParameters<Expected extends z.ZodObject>(
  step: Step,
  shape: Shape,
  expected: Expected,
): Template<z.output<Expected> & JsonObject> {
  const given = Object.entries(step).filter(([key, value]) => key in expected.shape && value !== undefined);
  const template = compileValue(Object.fromEntries(given) as JsonObject, shape, "");
  return (ctx) => {
    const parsed = expected.safeParse(template(ctx));
    if (parsed.success) return parsed.data as z.output<Expected> & JsonObject;
    const [issue] = issuesOf(parsed.error);
    throw new TemplateError(issue?.path ?? "", issue?.message ?? "");
  };
}

/** Who may not approve what the run asks for, whatever the settings. */
export const partiesOf = ({ holders, callers }: Attempt["run"]) => [...new Set([...holders, ...callers])];

/** HR systems send ids as numbers as well. */
export const userParameter = z.preprocess(
  (value) => (typeof value === "number" || value instanceof RawNumber ? String(value) : value),
  userIdSchema,
);

export const secondsParameter = z.preprocess(
  (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
  z.number().min(0).max(YEAR_S),
);

/** When to look again at something that a person decides: soon at first, then less often. */
export function nextLook({ started_at = "" }: StepRecord, atMostMs: number): StepResult {
  const waited = Date.now() - Date.parse(started_at);
  return { kind: "wait", until: Date.now() + Math.min(Math.max(waited, 1000), atMostMs) };
}

import type { Step, StepOf, StepType } from "@/lib/contracts/automations/steps";
import { compileCondition, type Shape } from "@/lib/engine/cel";
import { grantAccess, revokeAccess } from "./steps/access";
import { callTool } from "./steps/call-tool";
import { httpRequest } from "./steps/http-request";
import { runFunction } from "./steps/run-function";
import type { Prepared, StepCompiler } from "./steps/step";
import { setUserStatus, upsertUser } from "./steps/users";
import { approval, wait } from "./steps/waits";
import { at, type Template } from "./template";

const COMPILERS: { [Type in StepType]: StepCompiler<StepOf<Type>> } = {
  call_tool: callTool,
  http_request: httpRequest,
  set_user_status: setUserStatus,
  upsert_user: upsertUser,
  grant_access: grantAccess,
  revoke_access: revokeAccess,
  wait,
  run_function: runFunction,
  approval,
};

export const ANY: Shape = { type: "dyn" };
const TEXT: Shape = { type: "string" };

/** What `ctx` holds for the step at `index`. */
export function shapeAt(steps: readonly Step[], index: number, trigger: Shape): Shape {
  const fields = Object.fromEntries(steps.slice(0, index).map(({ id }) => [id, ANY]));
  const unavailable = Object.fromEntries(steps.slice(index).map(({ id }) => [id, `The step "${id}" has not run yet`]));
  const run = { type: "map", fields: { id: TEXT, automation: TEXT } };
  return { type: "map", fields: { trigger, steps: { type: "map", fields, unavailable }, run } };
}

/** The template gives undefined when the step's `if` is false. Throws `TemplateError`, and so does the template. */
export function compileStep(step: Step, shape: Shape): Template<Prepared | undefined> {
  const source = step.if;
  const condition = source === undefined ? undefined : at("if", () => compileCondition(source, shape));
  const prepare = (COMPILERS[step.type] as StepCompiler<Step>)(step, shape);
  return (ctx) => (at("if", () => condition?.test(ctx) ?? true) ? prepare(ctx) : undefined);
}

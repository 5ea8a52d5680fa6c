import { TRIGGER_EXAMPLES, type Automation, type Trigger, type WebhookTrigger } from "@/lib/contracts/automations";
import type { Step } from "@/lib/contracts/automations/steps";
import { joinPath, messageOf, type Issue } from "@/lib/contracts/errors";
import { compileCondition, type Shape } from "@/lib/engine/cel";
import { isLoopbackHost, parseCidr, urlProblem } from "@/lib/platform/addresses";
import { ANY, compileStep, shapeAt } from "./compile";
import { at, TemplateError } from "./template";
import { nextTick } from "./triggers/cron";

export function checkAutomation({ trigger, steps, draft }: Automation): Issue[] {
  return [
    ...within("trigger", checkTrigger(trigger)),
    ...within("steps", checkSteps(steps, trigger)),
    ...within("draft.steps", checkSteps(draft?.steps ?? [], trigger)),
  ];
}

const within = (prefix: string | number, issues: Issue[]) =>
  issues.map(({ path, message }) => ({ path: joinPath(prefix, path), message }));

function faultOf(compile: () => unknown): Issue[] {
  try {
    compile();
    return [];
  } catch (error) {
    if (error instanceof TemplateError) return [{ path: error.path, message: error.message }];
    throw error;
  }
}

function payloadShape({ type }: Trigger): Shape {
  const example = TRIGGER_EXAMPLES[type];
  return example ? { type: "map", fields: Object.fromEntries(Object.keys(example).map((key) => [key, ANY])) } : ANY;
}

export function compileFilter(trigger: Trigger) {
  const source = "if" in trigger ? trigger.if : undefined;
  const shape = { type: "map", fields: { trigger: payloadShape(trigger) } };
  return source === undefined ? undefined : at("if", () => compileCondition(source, shape));
}

function checkSteps(steps: readonly Step[], trigger: Trigger): Issue[] {
  return steps.flatMap((step, index) =>
    within(
      index,
      faultOf(() => compileStep(step, shapeAt(steps, index, payloadShape(trigger)))),
    ),
  );
}

function checkTrigger(trigger: Trigger): Issue[] {
  if (trigger.type === "webhook") return checkListener(trigger);
  if (trigger.type !== "schedule") return faultOf(() => compileFilter(trigger));
  try {
    new Intl.DateTimeFormat("en", { timeZone: trigger.timezone });
  } catch {
    return [{ path: "timezone", message: "Not a time zone. Give a name such as Europe/Berlin" }];
  }
  try {
    return nextTick(trigger, Date.now()) ? [] : [{ path: "cron", message: "This time never comes" }];
  } catch (error) {
    return [{ path: "cron", message: messageOf(error).replace(/^\w+: /, "") }];
  }
}

function checkListener({ allowed_cidrs, jwks_url }: WebhookTrigger): Issue[] {
  const issues = allowed_cidrs.flatMap((cidr, index) =>
    parseCidr(cidr) ? [] : { path: `allowed_cidrs.${index}`, message: `"${cidr}" is not an address or a CIDR range` },
  );
  if (jwks_url === undefined) return issues;
  const { protocol, hostname } = new URL(jwks_url);
  const isSafe = protocol === "https:" || isLoopbackHost(hostname);
  const message = isSafe ? urlProblem(jwks_url) : "Use HTTPS. Plain HTTP is for loopback addresses only";
  return message ? [...issues, { path: "jwks_url", message }] : issues;
}

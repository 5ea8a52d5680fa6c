import type { HookEvent } from "@/lib/contracts/audit";
import { normalizeUserId } from "@/lib/contracts";
import type { Json, JsonObject } from "@/lib/contracts/json";
import { CLASSIFICATIONS, toolSourceSchema, type ToolResult } from "@/lib/contracts/gateway/tools";
import { compileCondition, SharedContext, type Needs, type Shape } from "./cel";
import { plainOutput } from "./output";
import type { Caller, ToolFacts } from "./index";

const TEXT: Shape = { type: "string" };
const TOOL_FIELDS = {
  tool_name: TEXT,
  toolkit: TEXT,
  upstream_name: TEXT,
  tool_source: { type: "string", values: toolSourceSchema.options },
  classification: { type: "string", values: CLASSIFICATIONS },
};
const ACCESS_FIELDS = {
  ...TOOL_FIELDS,
  project: TEXT,
  user: {
    type: "map",
    fields: {
      id: { type: "string", normalize: normalizeUserId },
      groups: { type: "list", items: TEXT },
      attributes: { type: "map" },
    },
  },
};
const unavailable = {
  input: "ctx.input does not exist at access, when tools are listed and not yet called",
  output: "ctx.output exists only after the call, on post_tool_use",
};
const CTX_SHAPES: Record<HookEvent, Shape> = {
  access: { type: "map", fields: ACCESS_FIELDS, unavailable },
  pre_tool_use: { type: "map", fields: { ...ACCESS_FIELDS, input: { type: "map" } }, unavailable },
  post_tool_use: { type: "map", fields: { ...ACCESS_FIELDS, input: { type: "map" }, output: { type: "dyn" } } },
};

/** What a filter or a rule judges: a call, or at access a caller and a tool. */
export interface Subject extends Caller {
  readonly tool: ToolFacts;
  readonly input?: JsonObject;
}

export interface Filter {
  /** The answer for every call to this server, or undefined when it depends on the tool or the call. */
  forServer(name: string): boolean | undefined;
  /** The answer for every call to this tool, or undefined when it depends on the call. */
  forTool(tool: ToolFacts): boolean | undefined;
  /** Whether it is sure to match every call to these tools in this project. */
  coversProject(project: string, tools: readonly ToolFacts[]): boolean;
  /** The answer for every call to this tool by this caller. */
  forCaller(subject: Subject): boolean | undefined;
  /** Throws `ExpressionError`. */
  matches(context: SharedContext): boolean;
  readonly needs: Needs;
}

const MATCH_ALL: Filter = {
  forServer: () => true,
  forTool: () => true,
  coversProject: () => true,
  forCaller: () => true,
  matches: () => true,
  needs: [],
};

/** Throws `ExpressionError`. */
export function compileFilter(source: string | undefined, event: HookEvent): Filter {
  if (!source?.trim()) return MATCH_ALL;
  const condition = compileCondition(source, CTX_SHAPES[event]);
  const testTool = condition.given(Object.keys(TOOL_FIELDS));
  const testCaller = condition.given(Object.keys(ACCESS_FIELDS));
  return {
    forServer: (toolkit) => condition.given(["toolkit"])({ toolkit }),
    forTool: (tool) => testTool(toolContext(tool)),
    coversProject(project, tools) {
      const answer = condition.given(["project"])({ project });
      if (answer !== undefined) return answer;
      const test = condition.given([...Object.keys(TOOL_FIELDS), "project"]);
      return tools.every((tool) => test({ ...toolContext(tool), project }) === true);
    },
    forCaller: (subject) => testCaller(contextOf(subject, undefined)),
    matches: condition.test,
    needs: condition.needs,
  };
}

export const filterContext = (subject: Subject, result?: ToolResult) => new SharedContext(contextOf(subject, result));

export function toolContext(tool: ToolFacts): JsonObject {
  return {
    tool_name: tool.name,
    toolkit: tool.toolkit,
    upstream_name: tool.upstreamName,
    tool_source: tool.source,
    classification: tool.classification,
  };
}

function contextOf({ tool, project, user, input }: Subject, result: ToolResult | undefined): JsonObject {
  const ctx = toolContext(tool);
  ctx.project = project;
  ctx.user = { id: user.id, groups: user.groups as Json, attributes: user.attributes };
  if (input) ctx.input = input;
  if (result) Object.defineProperty(ctx, "output", { enumerable: true, get: () => plainOutput(result) });
  return ctx;
}

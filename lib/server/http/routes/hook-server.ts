import { z } from "zod";
import { ERROR_STATUS, type GatehouseError } from "@/lib/contracts/errors";
import {
  accessAnswerSchema,
  accessQuestionSchema,
  callAnswerSchema,
  postQuestionSchema,
  preQuestionSchema,
} from "@/lib/contracts/doors/hook-server";
import { validTraceparent } from "@/lib/gateway/call/spans";
import { answerAccess } from "@/lib/doors/hook-server/answer-access";
import { answerPost, answerPre } from "@/lib/doors/hook-server/answer-call";
import type { Asking } from "@/lib/doors/hook-server/question-record";
import { jsonReply, Reply, route, type RouteContext } from "@/lib/server/http/route";

function errorReply({ code, message }: GatehouseError) {
  return jsonReply(
    ERROR_STATUS[code],
    { error: message },
    code === "unauthenticated" ? { "www-authenticate": "Bearer" } : {},
  );
}

const shared = { method: "POST", access: "service", busy: true, errorReply } as const;

function asking({ runtime, principal, request }: RouteContext<"service">): Asking {
  const { gateway, audit, tokens } = runtime;
  const traceparent = validTraceparent(request.header("traceparent"));
  return {
    view: gateway.view(),
    audit,
    tokens,
    tracer: gateway.tracer,
    principal,
    traceparent,
    signal: request.signal,
  };
}

export const hookServerRoutes = [
  route({
    ...shared,
    path: "/api/v1/hook-server/access",
    summary: "Say which of another gateway's tools a user may see",
    body: accessQuestionSchema,
    response: accessAnswerSchema,
    handle: (context) => answerAccess(asking(context), context.body),
  }),
  route({
    ...shared,
    path: "/api/v1/hook-server/pre",
    summary: "Run the pre hooks on another gateway's call",
    body: preQuestionSchema,
    response: callAnswerSchema,
    handle: (context) => answerPre(asking(context), context.body),
  }),
  route({
    ...shared,
    path: "/api/v1/hook-server/post",
    summary: "Run the post hooks on another gateway's result",
    body: postQuestionSchema,
    response: callAnswerSchema,
    handle: (context) => answerPost(asking(context), context.body),
  }),
  route({
    method: "GET",
    path: "/api/v1/hook-server/health",
    summary: "Whether the hook server can decide and record",
    access: "public",
    response: z.object({ status: z.enum(["healthy", "unhealthy"]) }),
    errorReply: () => jsonReply(503, { status: "unhealthy" }),
    handle: async ({ runtime }) =>
      (await runtime.writeCheck.problem())
        ? new Reply(jsonReply(503, { status: "unhealthy" }))
        : { status: "healthy" as const },
  }),
];

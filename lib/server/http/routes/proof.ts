import { GatehouseError } from "@/lib/contracts/errors";
import { hookHealthSchema } from "@/lib/contracts/proof/hook-health";
import { stringifyJson } from "@/lib/contracts/json";
import { statsQuerySchema } from "@/lib/contracts/audit/overview";
import { policyTestSchema, testReportSchema, testSourceSchema } from "@/lib/contracts/proof/policy-tests";
import {
  replayQuerySchema,
  replayRequestSchema,
  replayResultSchema,
  type ReplayEvent,
} from "@/lib/contracts/proof/replay";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { Reply, route } from "@/lib/server/http/route";
import { log } from "@/lib/platform/log";
import { testerOf } from "@/lib/proof/trial";

// `no-transform` keeps proxies and compression from holding the lines back.
const STREAM_HEADERS = { "content-type": "application/x-ndjson", "cache-control": "no-store, no-transform" };

async function* asLines(events: AsyncIterable<ReplayEvent>): AsyncGenerator<string> {
  const line = (event: ReplayEvent) => `${stringifyJson(event)}\n`;
  try {
    for await (const event of events) yield line(event);
  } catch (error) {
    log.error({ err: error }, "a replay failed");
    yield line({ type: "error", message: "The recorded calls could not be read" });
  }
}

export const proofRoutes = [
  route({
    method: "POST",
    path: "/api/v1/hooks/replay",
    summary: "Run a hook, saved or not, over recorded calls. Closing the connection cancels it",
    access: "read",
    query: replayQuerySchema,
    body: replayRequestSchema,
    response: replayResultSchema,
    async handle({ runtime, principal, request, query, body }) {
      const events = await runtime.proof.replay(body, testerOf(principal, request), request.signal);
      if (query.stream) return new Reply({ status: 200, headers: STREAM_HEADERS, body: asLines(events) });
      for await (const event of events) if (event.type === "result") return event.result;
      throw new GatehouseError("internal", "The replay ended without a result");
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/hook-health",
    summary: "Each hook's counts and latency, and warnings about the policy",
    access: "read",
    query: statsQuerySchema,
    response: hookHealthSchema,
    handle: ({ runtime, query }) => runtime.proof.health(query.range),
  }),
  ...resourceRoutes("tests"),
  route({
    method: "POST",
    path: "/api/v1/tests/from-call",
    summary: "Save an audit record or a playground run as a test that expects the same outcome",
    access: "write",
    body: testSourceSchema,
    response: policyTestSchema,
    status: 201,
    handle: ({ runtime, principal, request, body }) => runtime.proof.saveTest(testerOf(principal, request), body),
  }),
  route({
    method: "GET",
    path: "/api/v1/test-results",
    summary: "The saved tests' results on the configuration in force",
    access: "read",
    response: testReportSchema,
    handle: ({ runtime }) => runtime.proof.testReport(),
  }),
  route({
    method: "POST",
    path: "/api/v1/test-results",
    summary: "Run the saved tests again",
    access: "read",
    response: testReportSchema,
    handle: ({ runtime, principal, request }) => runtime.proof.rerunTests(testerOf(principal, request)),
  }),
];

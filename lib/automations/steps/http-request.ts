import { v5 as uuidv5 } from "uuid";
import { compileBody, compileHeaders, compileUrl } from "@/lib/automations/request-template";
import type { StepOf } from "@/lib/contracts/automations/steps";
import { parseJson, type Json } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";
import { OutboundError, sendRequest, type OutboundReply } from "@/lib/platform/outbound";
import { VERSION } from "@/lib/platform/package-info";
import type { StepCompiler, StepResult } from "./step";

const MAX_REPLY_BYTES = 1024 * 1024;
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export const httpRequest: StepCompiler<StepOf<"http_request">> = (step, shape) => {
  const { method, timeout_ms: timeoutMs } = step;
  const urlOf = compileUrl(step.url, shape);
  const headersOf = compileHeaders(step, shape);
  const bodyOf = compileBody(step, shape);
  const credentials = credentialsIn(step);

  return (ctx) => {
    const [url, given, body] = [urlOf(ctx), headersOf(ctx), bodyOf?.(ctx)];
    return {
      input: { method, url, header_names: Object.keys(given), ...(body && { body: body.value }) },
      async run({ run, record, signal }) {
        const headers = {
          "user-agent": `Gatehouse/${VERSION}`,
          "idempotency-key": uuidv5(step.id, run.id),
          ...(body && { "content-type": body.contentType }),
          ...given,
        };
        const request = { url, method, headers, body: body?.text, timeoutMs, maxBytes: MAX_REPLY_BYTES, signal };
        try {
          const reply = await sendRequest({ ...request, via: "admin" });
          // An error page may repeat the request that it got.
          record.output = { status: reply.status, body: scrubValues(readBody(reply), credentials) };
          return resultOf(reply, record.output);
        } catch (error) {
          if (!(error instanceof OutboundError)) throw error;
          const isPassing = error.kind === "timeout" || error.kind === "connection";
          return { kind: isPassing ? "retry" : "failed", error: scrubValues(error.message, credentials) };
        }
      },
    };
  };
};

function resultOf({ status, headers }: OutboundReply, output: Json): StepResult {
  if (status < 300) return { kind: "done", output };
  const error = `The server answered ${status}`;
  if (status < 500 && ![408, 425, 429].includes(status)) return { kind: "failed", error };
  const asked = String(headers["retry-after"]);
  const askedMs = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  return { kind: "retry", error, atLeastMs: Math.min(askedMs || 0, LONGEST_RETRY_AFTER_MS) };
}

function readBody({ body }: OutboundReply): Json {
  const text = new TextDecoder().decode(body);
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

/** Header text that may be secret. A short value under a plain name, such as a region, may well be in an answer. */
function credentialsIn({ headers = {} }: StepOf<"http_request">): string[] {
  return Object.entries(headers).flatMap(([name, value]) => {
    if (/^(accept.*|content-type|user-agent)$/i.test(name)) return [];
    const shortest = /auth|token|key|secret|cookie|pass|sign|credential/i.test(name) ? 4 : 16;
    const literals = (value ?? "").replace(/^(bearer|basic|token) +/i, "").split(/\{\{.*?\}\}/);
    const cookies = /cookie/i.test(name) ? literals.flatMap((text) => text.split(/(?:^|;)[^=;]*=/)) : [];
    return [...literals, ...cookies].map((text) => text.trim()).filter((text) => text.length >= shortest);
  });
}

import { errorText, ToolError } from "../errors.ts";
import { attempt, createLogger } from "../logger.ts";
import type { CallNext, MCPMessage, MiddlewareContext } from "../middleware/message.ts";
import { requireInteger } from "../values.ts";
import type { Plugin } from "./plugin.ts";
import { sendWebhook, type WebhookTarget } from "./webhook-sender.ts";

const EVENTS = ["tool.call", "tool.error"] as const;

export interface WebhookOptions extends WebhookTarget {
  /** `tool.call` is a call that succeeded, `tool.error` one that did not. Default: both. */
  events?: readonly (typeof EVENTS)[number][];
  /** Adds the call's arguments to the event. Off by default, since they may be sensitive. */
  includeParams?: boolean;
}

/** A Gatehouse listener refuses more. */
const MAX_BODY_BYTES = 64 * 1024;
const MAX_PENDING = 1_000;

/** Posts an event after each tool call, without delaying the call. Stopping the server waits for what is unsent. */
export function webhookPlugin(options: WebhookOptions): Plugin {
  checkOptions(options);
  const { events = EVENTS, includeParams = false } = options;
  const pending = new Set<Promise<void>>();
  let logger = createLogger("webhook");

  function emit({ message, metadata, serverName, timestamp }: MiddlewareContext, failure: string | undefined): void {
    const event = failure === undefined ? "tool.call" : "tool.error";
    if (!events.includes(event)) return;
    if (pending.size >= MAX_PENDING) return logger.error(`Dropped a webhook: ${MAX_PENDING} are waiting`);
    const fields = {
      event,
      server: serverName,
      tool: String(message.params?.name).slice(0, 128),
      caller: typeof metadata.caller === "string" ? metadata.caller : undefined,
      time: timestamp.toISOString(),
      duration_ms: Date.now() - timestamp.getTime(),
      error: failure?.slice(0, 1_000),
    };
    const { _auth, ...params } = (message.params?.arguments ?? {}) as Record<string, unknown>;
    const sending = attempt(logger, "A webhook", () =>
      sendWebhook(options, includeParams ? withParams(fields, params) : JSON.stringify(fields)),
    );
    pending.add(sending);
    void sending.then(() => pending.delete(sending));
  }

  async function onCallTool(context: MiddlewareContext, next: CallNext) {
    try {
      const response = await next(context);
      emit(context, failureOf(response));
      return response;
    } catch (error) {
      emit(context, errorText(error instanceof ToolError ? error : new ToolError("Internal error")));
      throw error;
    }
  }

  return {
    name: "webhook",
    middleware: [{ onCallTool }],
    onInit: (context) => void (logger = context.logger),
    onStop: () => Promise.all(pending),
  };
}

function checkOptions(options: WebhookOptions): void {
  const url = URL.canParse(options.url) ? new URL(options.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new TypeError("webhookPlugin needs an http or https url. Put any credentials in headers");
  }
  if ("secret" in options && !options.secret)
    throw new TypeError("webhookPlugin's secret is empty. Is a variable unset?");
  const unknown = options.events?.find((event) => !EVENTS.includes(event));
  if (unknown) throw new TypeError(`Unknown webhook event "${unknown}". Use ${EVENTS.join(" or ")}`);
  if (options.timeoutMs !== undefined) requireInteger("timeoutMs", options.timeoutMs, 1);
}

/** A result's own text stays out of the event: it may quote the arguments. */
function failureOf(response: MCPMessage | undefined): string | undefined {
  return response?.error?.message ?? (response?.result?.isError ? "The call's result is an error" : undefined);
}

function withParams(fields: object, params: object): string {
  const body = JSON.stringify({ ...fields, params });
  return Buffer.byteLength(body) <= MAX_BODY_BYTES ? body : JSON.stringify({ ...fields, params_omitted: true });
}

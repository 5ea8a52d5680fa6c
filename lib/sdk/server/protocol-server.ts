import {
  Server,
  type Implementation,
  type JSONRPCNotification,
  type JSONRPCRequest,
  type MessageExtraInfo,
  type Result,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { CALLER_KEY, userBehindGateway, type Identify } from "../transports/client-id.ts";
import type { Dispatcher, Sender } from "./dispatcher.ts";
import { METHODS } from "./methods.ts";

type RequestHandler = (request: JSONRPCRequest, context: ServerContext) => Promise<Result>;

/** The official SDK's server for one connection or one HTTP request, with every message sent through the chain. */
export class ProtocolServer extends Server {
  constructor(
    info: Implementation,
    private readonly dispatcher: Dispatcher,
    private readonly identify: Identify,
  ) {
    super(info, {
      capabilities: {
        tools: { listChanged: true },
        resources: {},
        prompts: {},
        logging: {},
        experimental: { [CALLER_KEY]: {} },
      },
    });
    for (const method of METHODS) {
      this.setRequestHandler(method, (request, context) =>
        dispatcher.request(method, request.params, this.sender(method, context.http?.req, context.mcpReq)),
      );
    }
  }

  /** Catches the requests that the official SDK answers itself, such as `initialize` and `ping`. */
  protected override _wrapHandler(method: string, handler: RequestHandler): RequestHandler {
    if (METHODS.some((own) => own === method)) return super._wrapHandler(method, handler);
    return super._wrapHandler(method, (request, context) =>
      this.dispatcher.answer(request, this.sender(method, context.http?.req, context.mcpReq), async ({ message }) => ({
        result: await handler({ ...request, params: message.params }, context),
      })),
    );
  }

  protected override _onnotification(notification: JSONRPCNotification, extra?: MessageExtraInfo): void {
    void this.dispatcher.deliver(
      notification,
      this.sender(notification.method, extra?.request),
      async ({ message }) => {
        super._onnotification({ ...notification, params: message.params }, extra);
        return undefined;
      },
    );
  }

  private sender(method: string, request: Request | undefined, client?: ServerContext["mcpReq"]): Sender {
    const headers = Object.fromEntries(request?.headers ?? []);
    const sessionId =
      userBehindGateway(client?._meta) ?? this.identify({ method, clientName: this.getClientVersion()?.name });
    return { source: "client", headers, sessionId, signal: client?.signal, client };
  }
}

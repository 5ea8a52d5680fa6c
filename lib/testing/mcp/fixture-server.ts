import { ProtocolError, Server, type ServerContext } from "@modelcontextprotocol/server";

/** Returns an MCP result, a string for one text block, or any other value for one text block of its JSON. */
export type ToolHandler = (input: Record<string, never>, context: ServerContext) => unknown;
/** A handler, or one with the members of its definition, such as `inputSchema` and `annotations`. */
export type FixtureTool = ToolHandler | ({ handler: ToolHandler } & Record<string, unknown>);

export interface Offer {
  tools?: Record<string, FixtureTool>;
  /** By URI, or by URI template. Gives the text, or a whole result. */
  resources?: Record<string, (uri: string, context: ServerContext) => unknown>;
  /** Gives the text of one message, or a whole result. */
  prompts?: Record<string, ToolHandler>;
  completions?: string[];
  instructions?: string;
  /** Tools to a page. */
  pageSize?: number;
}

export interface Observer {
  called?(name: string, input: unknown, context: ServerContext): void;
  subscribed?(uri: string, isSubscribed: boolean): void;
}

const text = (value: unknown) => ({ type: "text", text: typeof value === "string" ? value : JSON.stringify(value) });
const isWhole = (value: unknown, member: string) =>
  value instanceof Object && (Array.isArray(value[member]) || "resultType" in value);

function definitionOf([name, tool]: [string, FixtureTool]) {
  const { handler: _handler, ...members } = typeof tool === "function" ? { handler: tool } : tool;
  return { name, description: `The ${name} tool`, inputSchema: { type: "object" }, ...members };
}

/** An SDK server for `offer`, which it reads anew for each request. */
export function fixtureServer(offer: Offer, observer: Observer = {}): Server {
  const capabilities = {
    tools: { listChanged: true },
    logging: {},
    ...(offer.resources && { resources: { listChanged: true, subscribe: true } }),
    ...(offer.prompts && { prompts: { listChanged: true } }),
    ...(offer.completions && { completions: {} }),
  };
  const server = new Server({ name: "fixture", version: "1.2.3" }, { capabilities, instructions: offer.instructions });
  const on = (method: string, handler: (params: Record<string, never>, context: ServerContext) => unknown) =>
    server.setRequestHandler(
      method as never,
      (({ params = {} }, context: ServerContext) => handler(params, context)) as never,
    );

  on("tools/list", ({ cursor = "0" }) => {
    const tools = Object.entries(offer.tools ?? {}).map(definitionOf);
    const end = Number(cursor) + (offer.pageSize ?? tools.length);
    return { tools: tools.slice(Number(cursor), end), ...(end < tools.length && { nextCursor: String(end) }) };
  });
  on("tools/call", async ({ name, arguments: input = {} }, context) => {
    const tool = offer.tools?.[name];
    if (!tool) throw new ProtocolError(-32602, `No tool ${name}`);
    observer.called?.(name, input, context);
    const value = await (typeof tool === "function" ? tool : tool.handler)(input, context);
    return isWhole(value, "content") ? value : { content: [text(value ?? "")] };
  });

  if (offer.resources) {
    const uris = (areTemplates: boolean) =>
      Object.keys(offer.resources ?? {}).filter((uri) => uri.includes("{") === areTemplates);
    const described = (name: string) => ({ name, description: `The resource ${name}` });
    on("resources/list", () => ({ resources: uris(false).map((uri) => ({ uri, ...described(uri) })) }));
    on("resources/templates/list", () => ({
      resourceTemplates: uris(true).map((uriTemplate) => ({ uriTemplate, ...described(uriTemplate) })),
    }));
    on("resources/read", async ({ uri }, context) => {
      const template = uris(true).find((each) => String(uri).startsWith(each.split("{")[0]));
      const read = offer.resources?.[uri] ?? offer.resources?.[template ?? ""];
      if (!read) throw new ProtocolError(-32602, "No such resource", { uri });
      const value = await read(uri, context);
      return isWhole(value, "contents")
        ? value
        : { contents: [{ uri, mimeType: "text/plain", text: text(value).text }] };
    });
    on("resources/subscribe", ({ uri }) => (observer.subscribed?.(uri, true), {}));
    on("resources/unsubscribe", ({ uri }) => (observer.subscribed?.(uri, false), {}));
  }
  if (offer.prompts) {
    on("prompts/list", () => ({
      prompts: Object.keys(offer.prompts ?? {}).map((name) => ({ name, description: `The ${name} prompt` })),
    }));
    on("prompts/get", async ({ name, arguments: input = {} }, context) => {
      const value = await offer.prompts?.[name](input, context);
      return isWhole(value, "messages") ? value : { messages: [{ role: "user", content: text(value) }] };
    });
  }
  if (offer.completions) on("completion/complete", () => ({ completion: { values: offer.completions } }));
  return server;
}

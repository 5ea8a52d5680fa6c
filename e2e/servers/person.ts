import {
  Client,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type ClientOptions,
  type Transport,
} from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import type { Reach } from "./real-servers";

/** One user's client at one server. Through Gatehouse, the server's tools and prompts have `prefix` before their names. */
export class Person {
  constructor(
    readonly client: Client,
    readonly prefix = "",
  ) {}

  call(tool: string, input: Record<string, unknown> = {}, options?: Parameters<Client["callTool"]>[1]) {
    return this.client.callTool({ name: this.prefix + tool, arguments: input }, options);
  }

  /** The entries of a list that are this server's, under its own names. */
  own<Entry extends { name: string }>(entries: Entry[]): Entry[] {
    return entries
      .filter(({ name }) => name.startsWith(this.prefix))
      .map((entry) => ({ ...entry, name: entry.name.slice(this.prefix.length) }))
      .sort((a, b) => a.name.localeCompare(b.name));
  }
}

async function connect(transport: Transport, options?: ClientOptions): Promise<Client> {
  const capabilities = { sampling: {}, elicitation: { form: {}, url: {} } };
  const client = new Client({ name: "check-servers", version: "1.0.0" }, { capabilities, ...options });
  client.setRequestHandler("sampling/createMessage", () => ({
    role: "assistant",
    model: "scripted",
    content: { type: "text", text: "A scripted answer" },
  }));
  client.setRequestHandler("elicitation/create", () => ({ action: "accept", content: { name: "Sample Name" } }));
  await client.connect(transport);
  return client;
}

export function connectDirectly(reach: Reach): Promise<Client> {
  return connect(
    "url" in reach
      ? new StreamableHTTPClientTransport(new URL(reach.url))
      : new StdioClientTransport({ ...reach, stderr: "ignore" }),
  );
}

const withKey = (key: string) => ({ requestInit: { headers: { authorization: `Bearer ${key}` } } });

/** Each kind of client that can reach Gatehouse. */
export const CLIENTS: Record<string, (url: URL, key: string) => Promise<Client>> = {
  "a 2025 client": (url, key) => connect(new StreamableHTTPClientTransport(url, withKey(key))),
  "a stateless client": (url, key) =>
    connect(new StreamableHTTPClientTransport(url, withKey(key)), {
      versionNegotiation: { mode: { pin: "2026-07-28" } },
    }),
  "a client of the 2024 SSE transport": (url, key) => connect(new SSEClientTransport(url, withKey(key))),
};

import { Client, StreamableHTTPClientTransport, type ClientOptions } from "@modelcontextprotocol/client";

export interface ConnectOptions extends ClientOptions {
  generation?: "legacy" | "modern";
  fetch?: typeof fetch;
}

/** The official client, connected. `url` is the MCP endpoint, or Gatehouse's base URL. */
export async function connectClient(url: string, key?: string, { generation, fetch, ...options }: ConnectOptions = {}) {
  const negotiation = generation === "modern" ? { versionNegotiation: { mode: "auto" as const } } : {};
  const client = new Client({ name: "test-client", version: "1.0.0" }, { ...negotiation, ...options });
  const endpoint = new URL(url).pathname === "/" ? new URL("/api/mcp", url) : new URL(url);
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
  await client.connect(new StreamableHTTPClientTransport(endpoint, { requestInit: { headers }, fetch }));
  return client;
}

/** The text blocks of a tool's result, joined. */
export function textOf(result: object): string {
  return (result as { content: { text?: string }[] }).content.map((block) => block.text ?? "").join("");
}

import { parseJson, stringifyJson } from "@/lib/contracts/json";

export const ADMIN_KEY = "test-admin-key-0123456789abcdefghijklmnop";
export const SECRET_KEY = "test-secret-key-0123456789abcdefghijklmno";

/* eslint-disable @typescript-eslint/no-explicit-any -- tests read answers freely */

/** The HTTP API as a script would use it. Paths without a leading `/api` are under `/api/v1`. */
export function adminClient(url: string) {
  async function request(method: string, path: string, body?: unknown, { key = ADMIN_KEY, headers = {} }: any = {}) {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const response = await fetch(url + (path.startsWith("/api") ? path : `/api/v1${path}`), {
      method,
      redirect: "manual",
      headers: { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }), ...headers },
      body: isRaw ? (body as any) : stringifyJson(body),
    });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.startsWith("application/json") && text;
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: (isJson ? parseJson(text, 16) : undefined) as any,
    };
  }

  /** Gives the answer's JSON, and throws unless it is a success. */
  async function api(method: string, path: string, body?: unknown, options?: any) {
    const reply = await request(method, path, body, options);
    if (reply.status >= 300) throw new Error(`${method} ${path} answered ${reply.status}: ${reply.text}`);
    return reply.body;
  }

  const createKey = async (wanted: object): Promise<string> =>
    (await api("POST", "/keys", { name: "test", ...wanted })).key;

  return {
    url,
    mcpUrl: `${url}/api/mcp`,
    request,
    api,
    createKey,
    apply: (document: object) => api("PUT", "/config", { version: 1, ...document }),
    agentKey: (user = "agent@example.org", project?: string) => createKey({ kind: "agent", user, project }),
    /** Audit records, newest first. */
    calls: async (filter: Record<string, string> = {}): Promise<any[]> =>
      (await api("GET", `/audit/calls?${new URLSearchParams(filter)}`)).items,
    /** One `tools/call` as a bare JSON-RPC message. Gives the whole response. */
    async callTool(key: string, name: string, input: unknown = {}) {
      const message = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name, arguments: input } };
      const headers = { accept: "application/json, text/event-stream" };
      const reply = await request("POST", "/api/mcp", message, { key, headers });
      return (reply.body ?? parseJson([...reply.text.matchAll(/^data: (.+)$/gm)].at(-1)?.[1] ?? "null")) as any;
    },
  };
}

import type { ResultTypeMap, ServerContext } from "@modelcontextprotocol/server";
import type { McpContext } from "../context.ts";
import type { Method } from "./methods.ts";

type NestedRequest = <M extends Method>(method: M, params: Record<string, unknown>) => Promise<ResultTypeMap[M]>;

/** `client` is absent for an in-process call: then nobody is told anything, and nobody can be asked. */
export function createMcpContext(request: NestedRequest, client: ServerContext["mcpReq"] | undefined): McpContext {
  function connected(): ServerContext["mcpReq"] {
    if (!client) throw new Error("An in-process call has no client to ask");
    return client;
  }
  return {
    log: async (level, data) => client?.log(level, data).catch(clientLeft),
    async progress(progress, total, message) {
      const progressToken = client?._meta?.progressToken;
      if (progressToken === undefined) return;
      await client
        ?.notify({ method: "notifications/progress", params: { progressToken, progress, total, message } })
        .catch(clientLeft);
    },
    tools: {
      list: async () => (await request("tools/list", {})).tools,
      call: (name, params = {}) => request("tools/call", { name, arguments: params }),
    },
    resources: {
      list: async () => (await request("resources/list", {})).resources,
      read: (uri) => request("resources/read", { uri }),
    },
    prompts: {
      list: async () => (await request("prompts/list", {})).prompts,
      get: (name, args = {}) => request("prompts/get", { name, arguments: args }),
    },
    sampling: { createMessage: async (params) => connected().requestSampling(params) },
    ui: { elicit: async (params) => connected().elicitInput(params) },
    notifications: { send: async (notification) => client?.notify(notification) },
    inputResponses: client?.inputResponses,
  };
}

/** Few tools await a log line or a progress report, and one that nobody hears must not end the process. */
function clientLeft(): void {}

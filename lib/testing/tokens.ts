import { randomUUID } from "node:crypto";
import { textOf } from "./mcp";
import { useScene } from "./mcp/scene";

export const TOKEN = /\[[A-Z][A-Z\d_]*_[\da-f]{12}\]/g;
export const FRIEND = "imogen.thale@partner.example";
export const RIVAL = "oswin.marsh@rival.example";
export const READS = { annotations: { readOnlyHint: true } };

export const tokenizer = (options = {}, more = {}) => ({
  name: "Tokens",
  event: "post_tool_use",
  pattern: "pii_detection",
  options: { mode: "tokenize", ...options },
  ...more,
});

/** Two replicas in front of the servers `crm` and `mail`, which offer the same tools. Each test has a new user. */
export function useTokenScene() {
  const base = useScene({ replicas: 2 });

  async function serve(hooks: object[], sections: object = {}, offer = {}) {
    const said = new Map<string, unknown>();
    const tools = {
      get: { ...READS, handler: ({ id }) => said.get(id) },
      find: { ...READS, handler: (input) => input },
      send: (input) => ({ sent: input }),
      ...offer.tools,
    };
    const [crm, mail] = await Promise.all([1, 2].map(() => base.upstream({ ...offer, tools })));
    const { gatehouse, other } = base;
    const user = `${randomUUID()}@example.org`;
    const key = await gatehouse.agentKey(user);
    const servers = [
      { name: "crm", url: crm.url },
      { name: "mail", url: mail.url },
    ];
    await gatehouse.apply({ servers, hooks, functions: [], extensions: [], ...sections });

    const call = async (tool: string, input: object = {}, { as = key, at = gatehouse } = {}): Promise<string> => {
      await at.runtime.config.refresh();
      return textOf((await at.callTool(as, tool, input)).result);
    };
    /** What the agent is told when this is what the server has. */
    const read = (data: unknown, { server = "crm", ...how } = {}) => {
      const id = String(said.size);
      said.set(id, data);
      return call(`${server}_get`, { id }, how);
    };
    const setHooks = (next: object[]) => gatehouse.apply({ hooks: next });
    const record = async () => (await gatehouse.calls({ limit: "1" }))[0];
    const lastAt = (upstream) => upstream.calls.at(-1)?.input;
    return { gatehouse, other, crm, mail, user, key, call, read, setHooks, record, lastAt };
  }
  return Object.assign(base, { tokens: serve });
}

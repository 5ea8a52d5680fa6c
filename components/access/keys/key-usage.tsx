import { useMe } from "@/components/kit/shell/viewer";
import { Snippet, SnippetTabs } from "@/components/kit/ui/snippet";
import type { KeyKind } from "@/lib/contracts/identity";
import { stringifyJson } from "@/lib/contracts/json";

function clientSnippets(url: string, bearer: string) {
  const headers = { Authorization: bearer };
  return [
    {
      label: "Claude Code",
      text: `claude mcp add --transport http gatehouse ${url} \\\n  --header "Authorization: ${bearer}"`,
    },
    {
      label: "Cursor",
      note: "Goes in ~/.cursor/mcp.json.",
      text: stringifyJson({ mcpServers: { gatehouse: { url, headers } } }, 2),
    },
    {
      label: "VS Code",
      note: "Goes in .vscode/mcp.json.",
      text: stringifyJson({ servers: { gatehouse: { type: "http", url, headers } } }, 2),
    },
    {
      label: "Codex",
      note: "Goes in ~/.codex/config.toml.",
      text: `[mcp_servers.gatehouse]\nurl = "${url}"\nhttp_headers = { Authorization = "${bearer}" }`,
    },
    { label: "Other", note: "The transport is Streamable HTTP.", text: `${url}\nAuthorization: ${bearer}` },
  ];
}

/** How to use a key of this kind. */
export function KeyUsage({ kind, secret }: { kind: KeyKind; secret: string }) {
  const { base_url } = useMe();
  const bearer = `Bearer ${secret}`;
  if (kind === "agent")
    return <SnippetTabs label="MCP client" snippets={clientSnippets(`${base_url}/api/mcp`, bearer)} />;
  const path = kind === "admin" ? "me" : "tools";
  return <Snippet label="curl command" text={`curl ${base_url}/api/v1/${path} \\\n  -H "Authorization: ${bearer}"`} />;
}

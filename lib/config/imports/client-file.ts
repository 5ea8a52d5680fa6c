import { getNodeValue, parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import { GatehouseError } from "@/lib/contracts/errors";
import { isJsonObject, JsonDepthError, type Json, type JsonObject } from "@/lib/contracts/json";

/** Where MCP clients keep their servers. */
const PLACES = [["mcpServers"], ["servers"], ["mcp", "servers"], ["mcp.servers"], ["context_servers"]];

const refuse = (message: string) => new GatehouseError("invalid_request", message);

/** The servers in an MCP client's settings, or in a piece copied from them, by name. */
export function serversInClientFile(text: string): JsonObject {
  const settings = parseWithComments(text);
  for (const place of PLACES) {
    const servers = place.reduce<Json | undefined>(
      (value, key) => (isJsonObject(value) ? value[key] : undefined),
      settings,
    );
    if (isJsonObject(servers) && Object.keys(servers).length > 0) return servers;
  }
  const isServer = (value: Json) =>
    isJsonObject(value) && ["command", "url", "serverUrl", "httpUrl"].some((key) => key in value);
  if (isJsonObject(settings) && Object.values(settings).some(isServer)) return settings;
  throw refuse('No servers found. Paste JSON such as {"mcpServers": {"name": {"url": "https://…"}}}');
}

function parseWithComments(pasted: string): Json {
  // Text copied from a web page comes with its code fence, and with no-break spaces as indentation.
  const cleaned = pasted
    .replace(/^\s*```\w*|```\s*$/g, "")
    .replace(/^[ \t\xa0]+/gm, (indent) => " ".repeat(indent.length));
  const text = /^\s*"/.test(cleaned) ? `{${cleaned}\n}` : cleaned;
  const lineAt = (offset: number) => text.slice(0, offset).split("\n").length;
  try {
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [error] = errors;
    if (error) {
      const problem = printParseErrorCode(error.error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      throw refuse(`Not valid JSON at line ${lineAt(error.offset)}: ${problem}`);
    }
    const repeated = tree && repeatedKey(tree);
    if (repeated) throw refuse(`The key "${String(repeated.value)}" is repeated at line ${lineAt(repeated.offset)}`);
    return tree ? (getNodeValue(tree) as Json) : null;
  } catch (error) {
    throw error instanceof RangeError ? refuse(new JsonDepthError().message) : error;
  }
}

function repeatedKey(node: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    const repeated = key && seen.has(key.value) ? key : repeatedKey(child);
    if (repeated) return repeated;
    seen.add(key?.value);
  }
  return undefined;
}

import { parseJson, stringifyJson, type Json } from "@/lib/contracts/json";
import { refusalResult, type ToolResult } from "@/lib/contracts/gateway/tools";
import { objectOrEmpty, objectsIn, type RpcFault } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";

// A server's JSON-RPC error becomes one text, so that hooks, models and the audit all read the whole of it.

const DATA_LABEL = "\nData: ";

export function errorResult({ code, message, data }: RpcFault): ToolResult {
  const asked = code === RPC.urlElicitationRequired ? objectsIn(objectOrEmpty(data).elicitations) : [];
  const links = asked.flatMap(({ url }) =>
    typeof url === "string" ? `\nOpen this link, then call again: ${url}` : [],
  );
  const details = data === undefined || data === null ? "" : DATA_LABEL + stringifyJson(data);
  return refusalResult(code === RPC.invalidParams ? "invalid_input" : "internal", message + links.join("") + details);
}

/** Takes the text apart again, as the post hooks left it. What is no longer JSON stays in the message. */
export function splitErrorText(text: string): { message: string; data?: Json } {
  const at = text.lastIndexOf(DATA_LABEL);
  if (at < 0) return { message: text };
  try {
    return { message: text.slice(0, at), data: parseJson(text.slice(at + DATA_LABEL.length)) };
  } catch {
    return { message: text };
  }
}

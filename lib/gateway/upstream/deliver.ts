import { parseRpcText, readMessage, type RpcMessage } from "@/lib/gateway/wire/json-rpc";
import { NOT_MCP, unreadable, type Failure, type Sink } from "./exchange";

/** The messages in a server's text: one, or several in the oldest revisions. */
export function readMessages(text: string): RpcMessage[] | Failure {
  try {
    const value = parseRpcText(text);
    const messages = (Array.isArray(value) ? value : [value]).map(readMessage);
    return messages.every((message) => message !== undefined) ? messages : NOT_MCP;
  } catch (error) {
    return unreadable(error);
  }
}

const ID_AT_START = /^\s*\{\s*(?:"jsonrpc"\s*:\s*"2\.0"\s*,\s*)?"id"\s*:\s*(\d+)\s*,(?!\s*"method")/;
const ID_AT_END = /"id"\s*:\s*(\d+)\s*(?:,\s*"jsonrpc"\s*:\s*"2\.0"\s*)?\}\s*$/;
export const PEEK_LENGTH = 64;

/** The id of an answer that is not fit to parse, from its first and last characters. */
export function peekId(head: string, tail: string): number | undefined {
  const digits = (ID_AT_START.exec(head) ?? ID_AT_END.exec(tail))?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** For a stream that all requests share. Text that is no answer to any, such as a stray log line, is skipped. */
export function deliverShared(text: string, sink: Sink): void {
  const messages = readMessages(text);
  if (Array.isArray(messages)) return messages.forEach((message) => sink.receive(message));
  const id = text.includes('"jsonrpc"') ? peekId(text.slice(0, PEEK_LENGTH), text.slice(-PEEK_LENGTH)) : undefined;
  if (id !== undefined) sink.lose(messages, id);
}

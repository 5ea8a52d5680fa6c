import type { FieldValues } from "react-hook-form";
import { splitCommandLine } from "@/lib/contracts/gateway/command-line";
import { serverSchema, type Server } from "@/lib/contracts/gateway/servers";

export const SERVERS = {
  path: "/servers",
  noun: "server",
  schema: serverSchema,
  nameOf: (server: Server) => server.name,
};

export const BLANK_SERVER = {
  kind: "url",
  access: "everyone",
  protocol: "auto",
  sessions: "auto",
  check_input: "lenient",
  on_change: "flag",
};

export const toServerValues = (server: Server) => ({
  ...server,
  storedCommand: server.command,
  kind: server.url ? "url" : server.command ? "command" : "builtin",
});

/** The server that the form's values describe. What belongs to another way of connecting is left behind. */
export function toServer(values: FieldValues) {
  const {
    kind,
    url = "",
    transport,
    headers,
    auth,
    command = "",
    storedCommand,
    args,
    env,
    cwd,
    builtin = "",
    ...common
  } = values;
  if (kind === "url") return { ...common, url, transport, headers, auth: auth?.provider ? auth : undefined };
  if (kind !== "command") return { ...common, builtin };
  const typed = { ...common, command, args, env, cwd: cwd || null };
  const line = command === storedCommand ? undefined : splitCommandLine(command);
  if (typeof line !== "object" || !line.isCertain) return typed;
  const variables = Object.keys(line.env).length > 0 ? { ...env, ...line.env } : env;
  return { ...typed, command: line.command, args: [...line.args, ...(args ?? [])], env: variables };
}

export function addressOf({ url, command, args = [] }: Server): string {
  return url ?? (command ? [command, ...args].join(" ") : "Built in");
}

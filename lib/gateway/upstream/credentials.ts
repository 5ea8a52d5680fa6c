import { getOwn } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Headers } from "./exchange";
import type { Command } from "./stdio-channel";

/** What a request adds to a server's own settings. */
export interface Overrides {
  readonly headers?: Headers;
  readonly secrets?: Readonly<Record<string, string>>;
}

export const SECRET_REFERENCE = /\$\{secret:([A-Za-z_][A-Za-z0-9_]*)\}/g;
/** These frame the request or name the session, so no setting or hook may write them. */
const OWN_HEADER =
  /^(content-(type|length)|transfer-encoding|connection|accept|mcp-(session-id|protocol-version|method|name))$/;

export const secretsNamedIn = (text: string | null | undefined) =>
  [...(text ?? "").matchAll(SECRET_REFERENCE)].map(([, name = ""]) => name);

/** Leaves only what RFC 3986 calls unreserved, which means the same in a path and in a query. */
export function encodeForUrl(value: string): string {
  const escape = (mark: string) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(value.toWellFormed()).replace(/[!'()*]/g, escape);
}

export function secretNamesOf(server: Server): string[] {
  const texts = [server.url, ...(server.args ?? []), ...Object.values({ ...server.headers, ...server.env })];
  const referenced = texts.flatMap(secretsNamedIn);
  return [...new Set([...Object.keys(server.secrets ?? {}), ...referenced])].sort();
}

function secretOf(name: string, server: Server, { secrets = {} }: Overrides): string {
  const value = getOwn(secrets, name) ?? getOwn(server.secrets ?? {}, name);
  if (typeof value !== "string") throw new Error(`The secret ${name} is not set`);
  return value;
}

const filled = (text: string, server: Server, overrides: Overrides) =>
  text.replace(SECRET_REFERENCE, (_reference, name: string) => secretOf(name, server, overrides));

function resolve(values: Server["env"], server: Server, overrides: Overrides): [string, string][] {
  return Object.entries(values ?? {}).flatMap(([name, value]) =>
    value === null ? [] : [[name, filled(value, server, overrides)]],
  );
}

/** Throws, naming no value, when a secret is missing or would lead to another path. */
export function urlFor(server: Server, overrides: Overrides): string {
  return (server.url ?? "").replace(SECRET_REFERENCE, (_reference, name: string) => {
    const value = secretOf(name, server, overrides);
    if (value === "." || value === "..") throw new Error(`The secret ${name} cannot stand in a URL`);
    return encodeForUrl(value);
  });
}

/** Throws, naming no value, when a secret is missing or cannot be sent. */
export function headersFor(server: Server, overrides: Overrides): Headers {
  const entries = [...resolve(server.headers, server, overrides), ...Object.entries(overrides.headers ?? {})];
  const broken = entries.find(([, value]) => !/^[\t\x20-\x7e]*$/.test(value));
  if (broken) throw new Error(`The header ${broken[0]} must be printable ASCII on one line`);
  const lowered = entries.map(([name, value]) => [name.toLowerCase(), value] as const);
  return Object.fromEntries(lowered.filter(([name]) => !OWN_HEADER.test(name)));
}

/** Throws, naming no value, when a secret is missing or cannot be passed. */
export function commandFor(server: Server, overrides: Overrides): Command {
  const args = (server.args ?? []).map((arg) => filled(arg, server, overrides));
  const broken = args.findIndex((arg) => arg.includes("\0"));
  if (broken !== -1) throw new Error(`Argument ${broken + 1} holds a NUL character`);
  const env = environmentFor(server, overrides);
  const secrets = (server.args ?? []).flatMap(secretsNamedIn).map((name) => secretOf(name, server, overrides));
  const hidden = [...Object.values(env), ...secrets];
  return { command: server.command ?? "", args, env, cwd: server.cwd ?? undefined, hidden };
}

function environmentFor(server: Server, overrides: Overrides): Record<string, string> {
  const entries = resolve(server.env, server, overrides);
  const broken = entries.find(([, value]) => value.includes("\0"));
  if (broken) throw new Error(`The variable ${broken[0]} holds a NUL character`);
  return Object.fromEntries(entries);
}

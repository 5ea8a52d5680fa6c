import { getOwn } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Headers } from "./exchange";

/** What a request adds to a server's own settings. */
export interface Overrides {
  readonly headers?: Headers;
  readonly secrets?: Readonly<Record<string, string>>;
}

export const SECRET_REFERENCE = /\$\{secret:([A-Za-z_][A-Za-z0-9_]*)\}/g;
/** These frame the request or name the session, so no setting or hook may write them. */
const OWN_HEADER =
  /^(content-(type|length)|transfer-encoding|connection|accept|mcp-(session-id|protocol-version|method|name))$/;

export function secretNamesOf(server: Server): string[] {
  const texts = Object.values({ ...server.headers, ...server.env });
  const referenced = texts.flatMap((text) => [...(text ?? "").matchAll(SECRET_REFERENCE)].map(([, name]) => `${name}`));
  return [...new Set([...Object.keys(server.secrets ?? {}), ...referenced])].sort();
}

function resolve(values: Server["env"], server: Server, { secrets = {} }: Overrides): [string, string][] {
  const secret = (_reference: string, name: string) => {
    const value = getOwn(secrets, name) ?? getOwn(server.secrets ?? {}, name);
    if (typeof value !== "string") throw new Error(`The secret ${name} is not set`);
    return value;
  };
  return Object.entries(values ?? {}).flatMap(([name, value]) =>
    value === null ? [] : [[name, value.replace(SECRET_REFERENCE, secret)]],
  );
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
export function environmentFor(server: Server, overrides: Overrides): Record<string, string> {
  const entries = resolve(server.env, server, overrides);
  const broken = entries.find(([, value]) => value.includes("\0"));
  if (broken) throw new Error(`The variable ${broken[0]} holds a NUL character`);
  return Object.fromEntries(entries);
}

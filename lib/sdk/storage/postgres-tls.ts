// `pg` reads `prefer`, `require` and `verify-ca` as `verify-full`, and tries no second way. This reads them as libpq does.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import type { ConnectionOptions } from "node:tls";
import type pg from "pg";

type Variables = Readonly<Record<string, string | undefined>>;
type Tls = false | ConnectionOptions;

export interface PostgresAddress {
  /** Without its TLS parameters, which would override `ssl`. */
  readonly connectionString: string;
  readonly ssl: Tls;
}

/** `no-verify` is `pg`'s own. */
const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"];
const TLS_PARAMETER = /^(?:ssl(?:mode|rootcert|cert|key|crl|password)?|uselibpqcompat)(?:=|$)/;
const TIMEOUT_MS = 5000;
const NO_TLS = "The server does not support SSL connections";
const REFUSED_BY_HBA = "28000";

/** What to connect with. Where `sslmode` allows two ways, this tries them, and gives the first that the server takes. */
export async function resolvePostgresUrl(
  url: string,
  Client: typeof pg.Client,
  environment: Variables = process.env,
): Promise<PostgresAddress> {
  const [, start = url, query = ""] = /^([^?]*)\?(.*)$/s.exec(url) ?? [];
  const kept = query.split("&").filter((parameter) => parameter && !TLS_PARAMETER.test(parameter));
  const connectionString = kept.length > 0 ? `${start}?${kept.join("&")}` : start;
  const isSocket = new Client({ connectionString, ssl: true }).host.startsWith("/");
  const [first = false, second] = isSocket ? [] : waysToConnect(new URLSearchParams(query), environment);
  if (second === undefined) return { connectionString, ssl: first };

  const failureWith = async (ssl: Tls) => {
    const client = new Client({ connectionString, ssl, connectionTimeoutMillis: TIMEOUT_MS }).on("error", () => {});
    const failure = await client.connect().then(
      () => undefined,
      (error: Error) => error,
    );
    void client.end();
    return failure;
  };
  const failure = await failureWith(first);
  if (!failure) return { connectionString, ssl: first };
  if (failure.message === NO_TLS) return { connectionString, ssl: second };
  if (!isAboutTls(failure)) throw failure;
  const next = await failureWith(second);
  if (!next) return { connectionString, ssl: second };
  const [withTls, without] = first ? [failure, next] : [next, failure];
  throw new Error(`with TLS: ${withTls.message}; without: ${without.message}`, { cause: next });
}

/** A passing fault, such as a server that is full or starting, must not leave the process without encryption. */
function isAboutTls(error: Error & { code?: string }): boolean {
  if (!("severity" in error)) return /CERT|TLS|SSL|UNABLE_TO|EPROTO/.test(error.code ?? "");
  // PgBouncer gives every refusal the same code.
  return error.code === REFUSED_BY_HBA || /\bSSL required\b/.test(error.message);
}

function waysToConnect(parameters: URLSearchParams, environment: Variables): Tls[] {
  const given = (name: string) => parameters.getAll(name).at(-1) || environment[`PG${name.toUpperCase()}`] || undefined;
  const isSystemRoot = given("sslrootcert") === "system";
  const mode = parameters.getAll("sslmode").at(-1) || impliedMode(parameters, environment, isSystemRoot);
  if (!MODES.includes(mode)) throw new Error(`sslmode is "${mode}", and must be ${MODES.slice(0, -1).join(", ")}`);
  if (mode === "disable") return [false];
  if (isSystemRoot && mode !== "verify-full") throw new Error("sslrootcert=system needs sslmode=verify-full");

  const read = (name: string, usualFile: string) => {
    const usual = path.join(usualFolder(environment), usualFile);
    const file = given(name) ?? (existsSync(usual) ? usual : undefined);
    try {
      return file && readFileSync(file, "utf8");
    } catch (error) {
      throw new Error(`${name} cannot be read: ${(error as Error).message}`, { cause: error });
    }
  };
  const ca = isSystemRoot || mode === "no-verify" ? undefined : read("sslrootcert", "root.crt");
  if (ca === "") throw new Error("sslrootcert is an empty file");
  const tls: ConnectionOptions = {
    ca,
    crl: ca && read("sslcrl", "root.crl"),
    cert: read("sslcert", "postgresql.crt"),
    key: read("sslkey", "postgresql.key"),
    passphrase: parameters.get("sslpassword") ?? undefined,
    rejectUnauthorized: ca !== undefined || mode.startsWith("verify"),
  };
  // Anyone can get a certificate from a public authority, so with those the name is checked even under `verify-ca`.
  if (ca && mode !== "verify-full") tls.checkServerIdentity = () => undefined;
  return mode === "prefer" ? [tls, false] : mode === "allow" ? [false, tls] : [tls];
}

/** A URL that asks for TLS in `pg`'s words, or names a certificate, is not left to the server's choice. */
function impliedMode(parameters: URLSearchParams, environment: Variables, isSystemRoot: boolean): string {
  const ssl = parameters.get("ssl");
  if (["sslrootcert", "sslcert", "sslkey"].some((name) => parameters.get(name))) return "verify-full";
  if (ssl) return ssl === "0" || ssl === "false" ? "disable" : ssl === "no-verify" ? ssl : "verify-full";
  if (parameters.get("sslnegotiation") === "direct") return "verify-full";
  return environment.PGSSLMODE || (isSystemRoot ? "verify-full" : "prefer");
}

function usualFolder({ APPDATA = "", HOME }: Variables): string {
  return process.platform === "win32" ? path.join(APPDATA, "postgresql") : path.join(HOME ?? home(), ".postgresql");
}

/** A container's user may have none. */
function home(): string {
  try {
    return homedir();
  } catch {
    return "/";
  }
}

import { userInfo } from "node:os";
import { request } from "undici";
import { errorBodySchema, GatehouseError, messageOf, type ErrorCode } from "@/lib/contracts/errors";
import { stringifyJson } from "@/lib/contracts/json";
import type { Cleanup } from "@/lib/platform/cleanup";
import { dispatchers } from "@/lib/platform/outbound";
import type { ProcessSettings } from "@/lib/platform/settings";
import { databaseUrlFor, hasDatabase } from "./database-url";

/** The Gatehouse that a command acts on. */
export interface Instance {
  /** Gives the answer's text, or throws the API's error. */
  send(method: string, path: string, body?: unknown): Promise<string>;
}

export const commandLineActor = () => `command line (${userInfo().username})`;

type Exchange = (method: string, path: string, body: string | undefined) => Promise<{ status: number; text: string }>;

/** With GATEHOUSE_ADMIN_KEY, the server at GATEHOUSE_URL. Without it, or while that is down, the database itself. */
export async function openInstance(settings: ProcessSettings, cleanup: Cleanup): Promise<Instance> {
  const remote = settings.adminKey ? overHttp(settings.baseUrl, settings.adminKey) : undefined;
  const isUp = async () => remote?.("GET", "/api/health", undefined).then(Boolean, () => false);
  // A URL that was named outright is never swapped for whatever database is at hand.
  const mayFallBack = hasDatabase(settings) && !settings.environment.GATEHOUSE_URL;
  if (!remote && !hasDatabase(settings)) {
    throw new Error(
      `There is no Gatehouse in ${settings.dataDir}: set GATEHOUSE_DATA_DIR, DATABASE_URL, or GATEHOUSE_URL and GATEHOUSE_ADMIN_KEY`,
    );
  }
  const exchange = remote && (!mayFallBack || (await isUp())) ? remote : await inProcess(settings, cleanup);

  return {
    async send(method, path, body) {
      const { status, text } = await exchange(method, path, body === undefined ? undefined : stringifyJson(body));
      if (status < 300) return text;
      const error = text.startsWith('{"error"') ? errorBodySchema.safeParse(JSON.parse(text)).data?.error : undefined;
      if (!error) throw new Error(`${settings.baseUrl} answered ${status}`);
      throw new GatehouseError(error.code as ErrorCode, error.message, { issues: error.issues });
    },
  };
}

function overHttp(baseUrl: string, key: string): Exchange {
  const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
  return async (method, path, body) => {
    try {
      const reply = await request(baseUrl + path, {
        dispatcher: dispatchers.admin,
        method,
        headers,
        body,
        headersTimeout: 3_600_000,
      });
      return { status: reply.statusCode, text: await reply.body.text() };
    } catch (error) {
      throw new Error(`Cannot reach Gatehouse at ${baseUrl}: ${messageOf(error)}`, { cause: error });
    }
  };
}

async function inProcess(settings: ProcessSettings, cleanup: Cleanup): Promise<Exchange> {
  const [{ Api }, { startRuntime }, { fromWebRequest, toWebResponse }] = await Promise.all([
    import("@/lib/server/http/api"),
    import("@/lib/server/runtime"),
    import("@/lib/server/http/web-adapter"),
  ]);
  const url = await databaseUrlFor(settings, cleanup);
  const api = new Api(cleanup.add(await startRuntime(settings, url, { serving: false })));
  // Whoever holds the database and its key needs no other proof.
  const operator = {
    kind: "admin",
    role: "super_admin",
    user: null,
    actor: commandLineActor(),
  } as const;
  return async (method, path, body) => {
    const reply = await api.handle(fromWebRequest(new Request(settings.baseUrl + path, { method, body })), operator);
    return { status: reply.status, text: await toWebResponse(reply).text() };
  };
}

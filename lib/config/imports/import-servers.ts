import { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import { issuesOf } from "@/lib/contracts/errors";
import { stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { splitCommandLine } from "@/lib/contracts/gateway/command-line";
import { serverSchema } from "@/lib/contracts/gateway/servers";

const scalar = z.union([z.string(), z.number(), z.boolean()], "Expected text").transform(String);
const values = z.record(z.string(), scalar).nullish();

const entrySchema = z.looseObject({
  command: z.string().nullish(),
  args: z.array(scalar).nullish(),
  env: values,
  cwd: z.string().nullish(),
  url: z.string().nullish(),
  serverUrl: z.string().nullish(),
  httpUrl: z.string().nullish(),
  headers: values,
  type: z.string().nullish(),
  transport: z.string().nullish(),
  transportType: z.string().nullish(),
  description: z.string().nullish(),
  disabled: z.boolean().nullish(),
  enabled: z.boolean().nullish(),
  disabledTools: z.array(z.string()).nullish(),
  excludeTools: z.array(z.string()).nullish(),
});
type Entry = z.infer<typeof entrySchema>;

/** `${input:token}`, `${env:HOME}`, `${workspaceFolder}`: only the client knows what they stand for. */
const CLIENT_VARIABLE = /\$\{[^}"]{1,100}\}/;

/** Adds the servers of an MCP client's settings. Gives a line for each server or setting that is left out. */
export function importServers(draft: Draft, entries: JsonObject, allowStdio: boolean): string[] {
  return Object.entries(entries).flatMap(([given, entry]) =>
    importServer(draft, slugOf(given), entry, allowStdio).map((note) => `${given}: ${note}`),
  );
}

function importServer(draft: Draft, name: string, given: Json, allowStdio: boolean): string[] {
  const leftOut = (error: z.ZodError) =>
    issuesOf(error).map(({ path, message }) => `Left out. ${path ? `${path}: ` : ""}${message}`);
  const parsed = entrySchema.safeParse(given);
  if (!parsed.success) return leftOut(parsed.error);
  const entry = parsed.data;
  const server = serverOf(name, entry);
  const variable = CLIENT_VARIABLE.exec(stringifyJson(server))?.[0];

  if (entry.disabled || entry.enabled === false) return ["Left out: it is switched off"];
  if (draft.get("servers", name)) return [`Left out: there is already a server named "${name}"`];
  if (entry.command && !allowStdio) return ["Left out: local commands are off (GATEHOUSE_ALLOW_STDIO)"];
  if (variable) return [`Left out: put the real value in place of ${variable} and import again`];
  const checked = serverSchema.safeParse(server);
  if (!checked.success) return leftOut(checked.error);

  draft.submit("servers", server, name);
  const isSet = (value: unknown) => stringifyJson(value) !== "[]" && value !== null && value !== false;
  const unused = Object.keys(entry).filter((key) => !Object.hasOwn(entrySchema.shape, key) && isSet(entry[key]));
  return unused.length > 0 ? [`Added without ${unused.join(", ")}`] : [];
}

function serverOf(name: string, entry: Entry): JsonObject {
  const url = (entry.url ?? entry.httpUrl ?? entry.serverUrl)?.trim();
  const disabledTools = [...(entry.disabledTools ?? []), ...(entry.excludeTools ?? [])];
  const isSse = (entry.type ?? entry.transport ?? entry.transportType)?.toLowerCase() === "sse";
  // Some clients take a whole command line, such as "npx -y server", as the command.
  const line = entry.args?.length ? undefined : splitCommandLine(entry.command ?? "");
  const { command, args, env } = typeof line === "object" && line.isCertain ? line : entry;

  const server = {
    name,
    description: entry.description,
    url,
    transport: url && isSse ? "sse" : undefined,
    headers: entry.headers,
    command,
    args,
    env: { ...entry.env, ...env },
    cwd: command && entry.cwd,
    tools: Object.fromEntries(disabledTools.map((tool) => [tool, { enabled: false }])),
  };
  return Object.fromEntries(
    Object.entries(server).filter(([, value]) => Object.keys(value ?? {}).length > 0),
  ) as JsonObject;
}

/** Clients allow any name, such as "github.com/acme/Files Server". */
function slugOf(name: string): string {
  const plain = name.slice(-200).normalize("NFKD").replace(/\p{M}/gu, "");
  return plain
    .replace(/[^\w.-]+/g, "-")
    .slice(-64)
    .replace(/^[_.-]+|-+$/g, "");
}

// Who gets to see the secrets of a server, and those that a rule adds to a call.
import type { Path } from "@/lib/config/paths";
import { originsOf } from "@/lib/config/secret-moves";
import type { Receiver } from "@/lib/config/section-rules";
import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Hook } from "@/lib/contracts/hooks";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import type { Rule } from "@/lib/contracts/hooks/patterns/rules";
import { getOwn } from "@/lib/contracts/json";
import { compileFilter } from "@/lib/engine/filter";
import { compileNameMatch } from "@/lib/engine/patterns/name-match";
import { SECRET_REFERENCE, secretNamesOf, secretsNamedIn } from "@/lib/gateway/upstream/credentials";
import { sha256 } from "@/lib/platform/crypto";

/** Any variable or argument can turn a command into another, as NODE_OPTIONS or an API's address does. */
export function serverReceivers(server: Server, [field, key]: Path = []): Receiver[] {
  const { url, command, args = [], cwd, env = {}, secrets = {} } = server;
  if (!command) return originsOf(url);
  const others = Object.entries(env).filter(([name]) => field !== "env" || name !== key);
  const label = `the command \`${[command, ...args].join(" ")}\`${cwd ? ` in ${cwd}` : ""}`;
  return [
    { id: JSON.stringify([cwd ?? null, command, ...args]), label },
    ...args.flatMap(secretsNamedIn).map((name) => ({
      id: sha256(JSON.stringify([name, getOwn(secrets, name)])),
      label: `a command with a new value of ${name}`,
    })),
    ...others.map(([name, text]) => {
      const value = text?.replace(SECRET_REFERENCE, (whole, secret: string) => getOwn(secrets, secret) ?? whole);
      return { id: sha256(`${name}=${value}`), label: `a command with a new value of ${name}` };
    }),
  ];
}

/** The servers that a rule's calls can end at, by its own route or by that of another hook. */
export function overrideReceivers(hook: Hook, path: Path, { servers, hooks }: Snapshot): Receiver[] {
  const [, , index, , field, key = ""] = path;
  const rule = optionsOf("rules", hook).rules[Number(index)];
  const called = [...servers.keys()].filter(mayApplyTo(hook, rule));
  const rerouted = [...hooks.values()]
    .filter((other) => other.name !== hook.name)
    .flatMap(routesOf)
    .flatMap(({ from, to }) => (called.some(from) ? to : []));
  const own = rule?.override?.server;
  return [...(own ? [own] : called), ...rerouted].flatMap((name) => {
    const server = servers.get(name);
    const isSent = server && (field === "headers" ? server.url : secretNamesOf(server).includes(key));
    return isSent ? serverReceivers(server) : [];
  });
}

const routesOf = oncePer((hook: Hook): { from: (server: string) => boolean; to: string }[] => {
  const route = (to: string | null | undefined, rule?: Rule) => (to ? { from: mayApplyTo(hook, rule), to } : []);
  if (hook.pattern === "experiment")
    return optionsOf("experiment", hook).variants.flatMap(({ server }) => route(server));
  if (hook.pattern !== "rules") return [];
  return optionsOf("rules", hook).rules.flatMap((rule) => route(rule.override?.server, rule));
});

/** A server chooses its tools' names, so only its own name can rule it out. */
function mayApplyTo({ filter, event }: Hook, rule: Rule | undefined): (server: string) => boolean {
  try {
    const conditions = [filter, rule?.when].map((source) => compileFilter(source, event));
    const isToolkit = compileNameMatch(rule?.toolkit);
    return (server) => isToolkit(server) && conditions.every(({ forServer }) => forServer(server) !== false);
  } catch {
    // A hook that cannot be compiled lets no call through.
    return () => false;
  }
}

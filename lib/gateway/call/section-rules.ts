import type { Reference, SectionRules } from "@/lib/config/section-rules";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Issue } from "@/lib/contracts/errors";
import type { Hook } from "@/lib/contracts/hooks";
import { serverHealthSchema, type Server } from "@/lib/contracts/gateway/servers";
import { checkHook, serversNamedBy } from "@/lib/engine/check-hook";
import { SECRET_REFERENCE, secretsNamedIn } from "@/lib/gateway/upstream/credentials";
import { urlProblem } from "@/lib/platform/addresses";
import type { ProcessSettings } from "@/lib/platform/settings";
import { overrideReceivers, serverReceivers } from "./secret-receivers";

export function serverRules({ allowStdio }: ProcessSettings): SectionRules<Server> {
  return {
    secrets: ["headers.*", "env.*", "secrets.*"],
    refersToSecrets: ["headers", "env"],
    receiversOf: serverReceivers,
    readOnly: serverHealthSchema.keyof().options,
    // A name reused for another server must not send it the old one's credentials.
    keepsSecrets: (given, previous) =>
      originOf(given.url) === originOf(previous.url) && given.command === previous.command,
    prepare: (server, previous) => ({
      ...server,
      prefix: server.prefix ?? `${server.name.replaceAll(".", "_").slice(0, 62)}_`,
      // A document that was written when `shared` was the default must apply without a change.
      sessions: server.sessions ?? (previous?.sessions === "shared" ? "shared" : "auto"),
    }),
    check(server) {
      const problem = server.url && urlProblem(server.url);
      const issues: Issue[] = problem ? [{ path: "url", message: problem }] : [];
      if (server.command && !allowStdio) {
        issues.push({
          path: "command",
          message: "Local commands are off. Set GATEHOUSE_ALLOW_STDIO=true to allow them",
        });
      }
      return [...issues, ...missingSecrets(server), ...unfilledReferences(server), ...withoutEffect(server)];
    },
    references(server) {
      const uses = [
        ["auth", server.auth] as const,
        ...Object.entries(server.tools).map(([name, tool]) => [`tools.${name}.auth`, tool.auth] as const),
      ];
      return uses.flatMap(([path, auth]) =>
        auth ? { path: `${path}.provider`, section: "oauth_providers", name: auth.provider } : [],
      );
    },
  };
}

const originOf = (url: unknown) => (typeof url === "string" && URL.canParse(url) ? new URL(url).origin : undefined);

/** Settings that would be stored and then do nothing. */
function withoutEffect({ command, tools }: Server): Issue[] {
  return Object.entries(tools).flatMap(([name, { auth }]) =>
    auth && command ? { path: `tools.${name}.auth`, message: "A user's token cannot be sent to a command" } : [],
  );
}

/** References that nothing would fill in. */
function unfilledReferences({ url = "", command, cwd, args = [] }: Server): Issue[] {
  const mentions = (text?: string | null) => text?.includes("${secret:");
  const places = Object.entries({ command, cwd, url: url.split("#").slice(1).join() });
  const misplaced = places.flatMap(([path, text]) =>
    mentions(text) ? { path, message: "A secret can stand only in a URL's path or query, headers, args or env" } : [],
  );
  const misspelt = [["url", url] as const, ...listed("args", args)].flatMap(([path, text]) =>
    mentions(text?.replace(SECRET_REFERENCE, ""))
      ? { path, message: "Write a secret as ${secret:NAME}, with letters, digits and _ in its name" }
      : [],
  );
  return [...misplaced, ...misspelt];
}

const listed = (field: string, values: Readonly<Record<string, string | null>> | readonly string[] = {}) =>
  Object.entries<string | null>(values).map(([key, text]) => [`${field}.${key}`, text] as const);

function missingSecrets({ url, headers, args, env, secrets = {} }: Server): Issue[] {
  const texts = [["url", url] as const, ...listed("headers", headers), ...listed("args", args), ...listed("env", env)];
  return texts.flatMap(([path, text]) =>
    secretsNamedIn(text)
      .filter((name) => !Object.hasOwn(secrets, name))
      .map((name) => ({ path, message: `The server has no secret named ${name}` })),
  );
}

/** `extensionProblem` says why a hook may not use the extension that it names. */
export function hookRules(
  extensionProblem: (hook: Hook, snapshot: Snapshot) => string | undefined,
): SectionRules<Hook> {
  return {
    secrets: ["options.rules.*.override.headers.*", "options.rules.*.override.secrets.*"],
    receiversOf: overrideReceivers,
    receiversDependOn: ["servers", "hooks"],
    check: checkHook,
    references(hook) {
      const references = serversNamedBy(hook).map(({ path, server }): Reference => ({
        path,
        section: "servers",
        name: server,
      }));
      if (hook.project) references.push({ path: "project", section: "projects", name: hook.project });
      if (hook.function) references.push({ path: "function", section: "functions", name: hook.function });
      if (hook.extension) {
        const problem = (snapshot: Snapshot) => extensionProblem(hook, snapshot);
        references.push({ path: "extension", section: "extensions", name: hook.extension, problem });
      }
      return references;
    },
  };
}

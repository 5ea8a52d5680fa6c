import type { Author } from "@/lib/config/author";
import type { SecretMove } from "@/lib/config/secret-moves";
import type { Snapshot } from "@/lib/config/snapshot";
import type { HookTrace } from "@/lib/contracts/audit";
import type { Hook } from "@/lib/contracts/hooks";
import { can } from "@/lib/contracts/identity/permissions";
import type { AccessVerdict, HookHandler, MaybePromise, Runners, Verdict } from "@/lib/engine";
import { NEEDS_SECRET } from "@/lib/hooks/functions/secrets";
import type { AdminPrincipal } from "@/lib/identity/principal";
import type { ProofParts } from "./parts";

/** On whose behalf hooks are tried. */
export interface Tester extends Author {
  readonly address?: string;
  readonly mayUseSecrets: boolean;
  /** For a configuration that is not saved: the stored secrets that it would send to a new place. */
  readonly secretMoves?: readonly SecretMove[];
}

export function testerOf({ actor, user, makers, role }: AdminPrincipal, { address }: { address: string }): Tester {
  return { actor, user, makers, address, mayUseSecrets: can(role, "write") };
}

const NOT_FOR_REVIEWERS = "A reviewer's trial uses no stored secret";
const NOT_SAVED = "Unsaved source and addresses get a secret only if it is given again";

const failure = (reason: string) => ({ action: "fail", status: "ERROR", reason }) as const;

/** One dry run, replay or run of the saved tests. It decides which secrets its hooks get, and records their use. */
export class Trial {
  readonly #recorded = new Map<string, Promise<void>>();
  /** Why a hook could not be run, by its name. */
  readonly #notRun = new Map<string, string>();

  constructor(
    private readonly parts: ProofParts,
    private readonly kind: "dry_run" | "replay" | "saved_tests",
    private readonly tester: Tester,
  ) {}

  runnersFor(snapshot: Snapshot): Runners {
    return {
      ...this.parts.runnersFor(snapshot),
      functionHook: (hook) => this.#functionHook(hook, snapshot),
      extensionHook: (hook) => this.#extensionHook(hook, snapshot),
    };
  }

  #functionHook(hook: Hook, snapshot: Snapshot): HookHandler {
    const name = hook.function ?? "";
    const { secrets = {}, allowed_hosts = [] } = snapshot.functions.get(name) ?? {};
    const withheld = Object.keys(secrets).filter((key) => this.#withholds("functions", name, `secrets.${key}`));
    const offline = this.kind === "replay";
    const handler = this.parts.functions.handlerFor(hook, snapshot, { offline, withheld });
    const handed = Object.keys(secrets).filter((key) => !withheld.includes(key));
    const hosts = offline ? [] : allowed_hosts;
    if (Object.keys(secrets).length + hosts.length === 0) return handler;
    const detail = { function: name, allowed_hosts: hosts, secrets: handed, withheld };
    return this.#watched(hook, handler, () => this.#record("function_tested", name, detail));
  }

  #extensionHook(hook: Hook, snapshot: Snapshot): HookHandler {
    const name = hook.extension ?? "";
    const { auth, endpoints = {} } = snapshot.extensions.get(name) ?? {};
    const isWithheld = auth && this.#withholds("extensions", name, auth.type === "bearer" ? "auth.token" : "auth.key");
    const refuse = () => failure(`${NEEDS_SECRET}: the extension's credential`);
    const handler = isWithheld
      ? { access: refuse, pre: refuse, post: refuse }
      : this.parts.runnersFor(snapshot).extensionHook(hook);
    const origins = [...new Set(Object.values(endpoints).flatMap((url) => (url ? new URL(url).origin : [])))];
    const detail = { extension: name, origins, asked: !isWithheld };
    return this.#watched(hook, handler, () => this.#record("extension_tested", name, detail));
  }

  /** The enforced hooks among these that could not be run, so that the outcome says nothing of the policy. */
  notRun(traces: readonly HookTrace[]): { name: string; reason: string }[] {
    return traces.flatMap(({ name, status, shadow }) => {
      const reason = status === "ERROR" && !shadow ? this.#notRun.get(name) : undefined;
      return reason ? { name, reason } : [];
    });
  }

  #withholds(section: SecretMove["section"], name: string, path: string): boolean {
    const { mayUseSecrets, secretMoves = [] } = this.tester;
    const isThis = (move: SecretMove) => move.section === section && move.name === name && move.path === path;
    return !mayUseSecrets || secretMoves.some(isThis);
  }

  /** Once for each function or extension, however many calls the trial has. */
  #record(type: "function_tested" | "extension_tested", name: string, detail: object): Promise<void> {
    const { actor, makers, address } = this.tester;
    const key = `${type}/${name}`;
    const recorded =
      this.#recorded.get(key) ??
      this.parts.audit.events.record({ type, actor, makers, address, detail: { trial: this.kind, ...detail } });
    this.#recorded.set(key, recorded);
    return recorded;
  }

  #watched(hook: Hook, { access, pre, post }: HookHandler, record: () => Promise<void>): HookHandler {
    const notRun = (reason: string) => {
      this.#notRun.set(hook.name, reason);
      return failure(reason);
    };
    const watch =
      <Args extends unknown[], Answer extends Verdict | AccessVerdict>(ask: (...args: Args) => MaybePromise<Answer>) =>
      async (...args: Args) => {
        try {
          await record();
        } catch {
          return notRun("The trial could not be recorded in the audit");
        }
        const answer = await ask(...args);
        if (answer.action !== "fail" || !answer.reason.startsWith(NEEDS_SECRET)) return answer;
        return notRun(`${answer.reason}. ${this.tester.mayUseSecrets ? NOT_SAVED : NOT_FOR_REVIEWERS}`);
      };
    return { access: access && watch(access), pre: pre && watch(pre), post: post && watch(post) };
  }
}

export const describeNotRun = (hooks: readonly { name: string; reason: string }[]) =>
  hooks.map(({ name, reason }) => `The hook "${name}" was not run. ${reason}`).join(". ");

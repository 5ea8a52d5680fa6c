import type { Dialect } from "./presets";

/** Providers separate scopes with spaces or commas, or send a list. */
export function splitScopes(given: unknown): string[] {
  const text = [given].flat().filter((part) => typeof part === "string");
  return [...new Set(text.join(" ").split(/[\s,]+/))].filter(Boolean);
}

export function missingScopes(dialect: Dialect, granted: readonly string[], needed: readonly string[]): string[] {
  const held = new Set(granted.map(dialect.spell).flatMap((scope) => [scope, ...(dialect.implied?.get(scope) ?? [])]));
  return needed.filter((scope) => !held.has(dialect.spell(scope)));
}

export const covers = (dialect: Dialect, granted: readonly string[], needed: readonly string[]) =>
  missingScopes(dialect, granted, needed).length === 0;

/** What a token really has. A reply that names no scopes has granted those that were asked for. */
export function grantedScopes(
  dialect: Dialect,
  reply: { readonly accessToken: string; readonly scopes?: readonly string[] },
  asked: readonly string[],
): string[] {
  if (!reply.scopes) return [...new Set(asked)];
  const unreported = asked.filter((scope) => dialect.isUnreported?.(scope, reply.accessToken));
  return [...new Set([...reply.scopes, ...missingScopes(dialect, reply.scopes, unreported)])];
}

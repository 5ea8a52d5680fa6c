import { createHash } from "node:crypto";
import { bearerToken } from "../context.ts";
import { AuthorizationError } from "../errors.ts";
import type { CallNext, MiddlewareContext } from "../middleware/message.ts";
import { isRecord, type MaybePromise } from "../values.ts";
import type { Plugin } from "./plugin.ts";

export type AuthOptions = {
  /** Tools that anyone may call. */
  publicTools?: readonly string[];
} & (
  | { type: "api-key"; keys: readonly string[] }
  /** `verify` lets the caller in by returning true, or the caller's name. */
  | { type: "bearer"; verify(token: string): MaybePromise<boolean | string | null | undefined> }
);

/**
 * Guards calling tools, reading resources and getting prompts; listing stays open. The credential comes from a
 * header, or from the argument `_auth` where there are none. The caller's name is left in `metadata.caller`.
 */
export function authPlugin(options: AuthOptions): Plugin {
  const identify = identifierFor(options);

  async function guard(context: MiddlewareContext, next: CallNext) {
    const { credential, rest } = takeCredential(context, options.type);
    const caller = credential ? await identify(credential) : undefined;
    const isPublic =
      context.method === "tools/call" && options.publicTools?.includes(String(rest.message.params?.name));
    if (caller) rest.metadata.caller = caller;
    else if (!isPublic) {
      const kind = options.type === "api-key" ? "API key" : "bearer token";
      throw new AuthorizationError(`${credential ? "Invalid" : "Missing"} ${kind}`);
    }
    return next(rest);
  }
  return { name: "auth", middleware: [{ onCallTool: guard, onReadResource: guard, onGetPrompt: guard }] };
}

function identifierFor(options: AuthOptions): (credential: string) => Promise<string | undefined> {
  if (options.type === "bearer" && typeof options.verify === "function") {
    return async (token) => {
      const verdict = await options.verify(token);
      if (typeof verdict === "string") return verdict;
      return verdict === true ? `token:${digest(token).slice(0, 32)}` : undefined;
    };
  }
  if (options.type !== "api-key") throw new TypeError('authPlugin needs type "api-key", or "bearer" with verify');
  if (!Array.isArray(options.keys) || options.keys.length === 0 || options.keys.some((key) => !key?.trim())) {
    throw new TypeError("authPlugin needs at least one key, and none may be empty. Is a variable unset?");
  }
  // Looked up by digest, so that the time taken says nothing about a key.
  const callers = new Map(options.keys.map((key: string, index) => [digest(key.trim()), `key:${index + 1}`]));
  return async (key) => callers.get(digest(key));
}

/** An API key goes no further: a tool must never take it for the user's token and send it to a provider. */
function takeCredential(context: MiddlewareContext, type: AuthOptions["type"]) {
  let { message, headers } = context;
  let credential = bearerToken(headers);
  if (type === "api-key") {
    const { "x-api-key": key, authorization, ...others } = headers;
    const isUsersToken = key !== undefined && authorization !== undefined && credential !== key;
    headers = isUsersToken ? { ...others, authorization } : others;
    credential = key ?? credential;
  }
  if (isRecord(message.params?.arguments)) {
    const { _auth: given, ...others } = message.params.arguments;
    message = { ...message, params: { ...message.params, arguments: others } };
    if (typeof given === "string") credential ??= given;
  }
  return { credential, rest: { ...context, message, headers } };
}

function digest(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}

import { oncePer } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";
import { findSecrets } from "@/lib/engine/patterns/pii/secrets/forms";
import { encodeForUrl } from "@/lib/gateway/upstream/credentials";
import { inheritedBeside } from "@/lib/gateway/upstream/command-process";
import { asProxyUrl, PROXY_VARIABLES } from "@/lib/platform/proxies";

// What is found here is replaced in results before the hooks see them, so an ordinary setting must not be taken for a
// credential. The less that a name says, the more its value must look like one.

const SECRET_WORD =
  "[a-z]*(?:token|secret|password|passwd)|passphrase|pass|pwd?|(?:api|access|private|secret|auth)_?key";
const IS_CREDENTIAL = new RegExp(
  `(?:^|_)(?:${SECRET_WORD}|auth|authorization|bearer|jwt|pat|sig|signature|cookie|credentials?)(?:_?\\d+)?$`,
);
const MENTIONS_SECRET = new RegExp(`(?:^|_)(?:${SECRET_WORD})_`);
const MAY_BE_CREDENTIAL = /(?:^|_)(?:[a-z]*key|auth|session|sid|webhook|(?:token|secret|password)s?)(?:_|$)/;
const DESCRIBES = /_(?:file|path|dir|mode|type|name|user|header|prefix|scopes?|ttl|version|id)$/;

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const PATH_OR_URL = /^(?:~|\.{0,2})\/[a-z_.][\w .-]*(?:\/[\w .-]+)+$|^[A-Za-z]:\\|^[a-z]+:\/\//;
const SCHEME = /^(?:bearer|basic|token|apikey|api-key|bot|ssws)\s+/i;
/** `scheme://user:password@host`, or at the start of a connection string `user:password@` or `user/password@`. A package's tag is no host. */
const LOGIN =
  /[a-z]:\/\/([^\s/:@]*)(?::(\S+))?@|^(?:jdbc:[a-z:]+:)?([\w.-]+)[:/](?!\/)(\S+)@(?!latest$|next$|main$|sha256:)(?=[a-z/(]|\d+\.\d+\.\d+\.\d)/gi;
/** `name=value` in a query, a cookie, a connection string or a flag, and `name: value` in a header or JSON. */
const NAMED_VALUE =
  /([a-z][\w.-]{0,63})["']?\s*(?:=\s*\{([^}]+)\}|(?:=|:(?!\/\/))\s*(?:"((?:[^"\\]|\\.)+)"|'([^']+)'|(?:bearer |basic )?([^\s;&,"'{}]+)))/gi;
const SECRET_REFERENCE = /\$\{secret:(\w+)\}/g;
/** Past this, a setting is only looked for whole. */
const LONGEST_TAKEN_APART = 16_384;

type Sent = Partial<Pick<Server, "url" | "command" | "args" | "headers" | "env" | "secrets">>;

interface Found {
  readonly value: string;
  /** With the words around it, by which a weak password is known. */
  readonly phrase?: string;
}

const wordsOf = (name: string) => name.replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z\d]+/g, "_").toLowerCase();

const mixesDigitsAndLetters = (text: string) => /\d/.test(text) && /[a-z]/i.test(text);

function isRandom(value: string): boolean {
  return (
    UUID.test(value) || (/^[\w+/=-]+$/.test(value) && (value.match(/[a-z\d]{16,}/gi) ?? []).some(mixesDigitsAndLetters))
  );
}

function isCredential(name: string, value: string): boolean {
  if (PATH_OR_URL.test(value)) return false;
  const words = wordsOf(name);
  if (IS_CREDENTIAL.test(words)) return true;
  if (MENTIONS_SECRET.test(words) && !DESCRIBES.test(words) && mixesDigitsAndLetters(value)) return true;
  return MAY_BE_CREDENTIAL.test(words) && isRandom(value);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function* inSetting(name: string, setting: string, isSecret = false): Generator<Found> {
  const value = setting.trim().replace(SCHEME, "");
  if (isSecret || isCredential(name, value)) yield { value, phrase: `${name}=${value}` };
  if (value.length > LONGEST_TAKEN_APART) return;

  for (const { start, end } of findSecrets(value, name)) yield { value: value.slice(start, end) };
  const basic = /^basic\s/i.test(setting) ? /^([^:]*):(.*)$/s.exec(Buffer.from(value, "base64").toString()) : null;
  if (basic) yield* inLogin(basic[1] ?? "", basic[2]);
  for (const [, user, password, bareUser = "", barePassword] of value.matchAll(LOGIN)) {
    yield* inLogin(user ?? bareUser, password ?? barePassword);
  }
  for (const [phrase, inner = "", ...forms] of value.replace(LOGIN, " ").replaceAll("?", " ").matchAll(NAMED_VALUE)) {
    const part = forms.find(Boolean)?.replace(SCHEME, "") ?? "";
    // In a query, a bare `key` is the API's.
    if (
      isCredential(inner === "key" && value.includes(`://`) ? "api_key" : inner, part) ||
      (/^cookie$/i.test(name) && isRandom(part))
    ) {
      yield* [{ value: part, phrase }, { value: decoded(part) }];
    }
  }
  // Some addresses are their own proof.
  if (/^https?:/.test(value) && (name === "url" || MAY_BE_CREDENTIAL.test(wordsOf(name)))) {
    for (const segment of value.split(/[/?]/).slice(3))
      if (isRandom(segment) && /[g-z]/i.test(segment)) yield { value: segment };
  }
}

/** A token may take the user's place, as in `https://TOKEN@host`. */
function* inLogin(user: string, password: string | undefined): Generator<Found> {
  if (isRandom(user)) yield { value: user };
  if (password) yield* [{ value: password, phrase: `${user}:${password}` }, { value: decoded(password) }];
}

function* inSettings({ url, command, args = [], headers = {}, env = {}, secrets = {} }: Sent): Generator<Found> {
  const resolved = (text: string | null, encode = (value: string) => value) =>
    text?.replace(SECRET_REFERENCE, (_, name: string) => encode(secrets[name] ?? "")) ?? "";
  for (const [name, value] of Object.entries(secrets)) yield* inSetting(name, value ?? "", true);
  for (const [name, value] of Object.entries(env)) yield* inSetting(name, resolved(value));
  // A header is seldom set for anything but an id or a credential.
  for (const [name, value] of Object.entries(headers))
    yield* inSetting(name, resolved(value), !/id$/i.test(name) && isRandom(resolved(value)));
  for (const [index, value] of args.entries()) {
    const flag = args[index - 1] ?? "";
    yield* inSetting(/^-[\w-]+$/.test(flag) ? flag : "", resolved(value));
  }
  const inherited = command ? inheritedBeside(env) : {};
  for (const name of PROXY_VARIABLES) if (inherited[name]) yield* inSetting(name, asProxyUrl(inherited[name]));
  if (url) yield* inSetting("url", resolved(url, encodeForUrl));
}

/** A password such as `postgres` or `admin` is also a word that results need. */
function isOrdinaryWord(value: string, settings: string): boolean {
  if (value.length < 6 || /^(?:postgres|password|secret|disabled|enabled|required|default)$/i.test(value)) return true;
  return /^[a-z]+$/i.test(value) && settings.includes(`${value}:${value}@`);
}

/** As we write it into a URL, and as a server may write it again. */
function percentEncoded(value: string): string[] {
  const asForm = new URLSearchParams({ value }).toString().slice("value=".length);
  const forms = [encodeForUrl(value), encodeURIComponent(value.toWellFormed()), asForm];
  return forms.flatMap((form) => [form, form.replace(/%[\dA-F]{2}/g, (escape) => escape.toLowerCase())]);
}

/** What a server or a hook's routing sends as credentials, in the forms in which a server may repeat them. */
export const credentialsOf = oncePer((sent: Sent): readonly string[] => {
  const settings = JSON.stringify([sent.url, sent.args, sent.env, sent.secrets]);
  const values = [...inSettings(sent)].flatMap(({ value, phrase }) => {
    if (!isOrdinaryWord(value, settings)) return [value, ...percentEncoded(value)];
    return phrase && !/^(?:true|false|none|null|on|off|yes|no|\d{0,3})$/i.test(value) ? [phrase] : [];
  });
  return [...new Set(values)];
});

import { oncePer } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";

// What is found here is replaced in results, so a setting that is no credential must not be taken for one.

const CREDENTIAL_WORD =
  /(?:^|_)(?:auth|authorization|authentication|bearer|jwt|pat|pass|pwd|passphrase|sig|signature|session|sid|cookie|credentials?|[a-z]*(?:token|secret|password|passwd)|(?:api|access|private|account|app)?key)(?:_|$)/;
/** A name that ends so describes a credential, and is not one. */
const ABOUT_A_CREDENTIAL =
  /(?:^|_)(?:file|path|dir|url|uri|endpoint|host|port|mode|type|method|provider|name|user|username|email|header|prefix|scopes?|ttl|timeout|limit|enabled|region|version|id)$/;
/** A bare `key` is as often a project's or a column's. */
const PLAIN_NAME = /^[A-Z]+$|^[a-z]+(?:_[a-z]+)*$/;
/** Whatever its name. Ids and hashes, which results rightly hold, are in one letter case. */
const RANDOM = /^(?=.*\d)(?=.*[a-z])(?=.*[A-Z])[\w+=-][\w+/=-]{19,}$/;
const SCHEME = /^(?:bearer|basic|token|apikey|api-key|bot|ssws)\s+/i;
const USER_INFO = /[a-z]:\/\/([^\s/:@]*)(?::(\S+))?@/gi;
/** `name=value` in a query, a cookie, a connection string or a flag, and `name: value` in a header or JSON. */
const NAMED_VALUE =
  /([a-z][\w.-]{0,63})["']?\s*(?:=|:(?!\/\/))\s*(?:"((?:[^"\\]|\\.)+)"|'([^']+)'|(?:bearer |basic )?([^\s;&,"'{}]+))/gi;
const SECRET_REFERENCE = /\$\{secret:(\w+)\}/g;
/** Past this, a setting is only looked for whole. */
const LONGEST_TAKEN_APART = 16_384;

type Sent = Partial<Pick<Server, "name" | "url" | "args" | "headers" | "env" | "secrets">>;

interface Found {
  readonly value: string;
  /** With the words around it, by which a weak password is known. */
  readonly phrase?: string;
}

function namesCredential(name: string): boolean {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z\d]+/g, "_").toLowerCase();
  return CREDENTIAL_WORD.test(words) && !ABOUT_A_CREDENTIAL.test(words);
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
  const isPathOrUrl =
    /^(?:~|\.{0,2})\/[a-z_.][\w .-]*(?:\/[\w .-]+)+$|^[a-z]:\\|^[a-z]+:\/\//i.test(value) &&
    !RANDOM.test(value.slice(1));
  const isOtherKey = /key$/i.test(name) && !/api|access|private|secret|auth/i.test(name) && PLAIN_NAME.test(value);
  const isNamed = namesCredential(name) && !isPathOrUrl && !isOtherKey;
  if (isSecret || isNamed || (RANDOM.test(value) && !/id$/i.test(name))) yield { value, phrase: `${name}=${value}` };
  if (value.length > LONGEST_TAKEN_APART) return;

  const basic = /^basic\s/i.test(setting) ? /^([^:]*):(.*)$/s.exec(Buffer.from(value, "base64").toString()) : null;
  if (basic) yield* inLogin(basic[1] ?? "", basic[2]);
  for (const [, user = "", password] of value.matchAll(USER_INFO)) yield* inLogin(user, password);
  for (const [phrase, inner = "", ...forms] of value
    .replace(USER_INFO, " ")
    .replace(/\?/g, " ")
    .matchAll(NAMED_VALUE)) {
    const part = forms.find(Boolean)?.replace(SCHEME, "") ?? "";
    if (
      namesCredential(inner) ||
      (RANDOM.test(part) && !/id$/i.test(inner)) ||
      (/^cookie$/i.test(name) && part.length >= 16)
    ) {
      yield { value: part, phrase };
      yield { value: decoded(part) };
    }
  }
}

/** A token may take the user's place, as in `https://TOKEN@host`. */
function* inLogin(user: string, password: string | undefined): Generator<Found> {
  if (user.length >= 16 && /\d/.test(user) && (!password || RANDOM.test(user))) yield { value: user };
  if (!password) return;
  yield { value: password, phrase: `${user}:${password}` };
  yield { value: decoded(password) };
}

function* inSettings({ url, args = [], headers, env, secrets = {} }: Sent): Generator<Found> {
  const resolved = (text: string) => text.replace(SECRET_REFERENCE, (_, name: string) => secrets[name] ?? "");
  for (const [name, value] of Object.entries(secrets)) yield* inSetting(name, value ?? "", true);
  for (const [name, value] of Object.entries({ ...headers, ...env })) yield* inSetting(name, resolved(value ?? ""));
  for (const [index, value] of args.entries()) {
    const flag = args[index - 1] ?? "";
    yield* inSetting(/^-[\w-]+$/.test(flag) ? flag : "id", value);
  }
  if (url) yield* inSetting("url", url);
}

/** A password such as `postgres` or `admin` is also a word that results need. */
function isOrdinaryWord(value: string, settings: string): boolean {
  if (value.length < 6 || (value.length < 8 && /^(?:\d+|[a-z]+)$/i.test(value))) return true;
  return (
    /^[a-z]+$/i.test(value) &&
    (/^(?:postgres|password|disabled|required)$/i.test(value) || settings.includes(`${value}:${value}@`))
  );
}

/** What a server or a hook's routing sends as credentials, in the forms in which a server may repeat them. */
export const credentialsOf = oncePer((sent: Sent): readonly string[] => {
  const settings = JSON.stringify([sent.url, sent.args, sent.env, sent.secrets]);
  const values = [...inSettings(sent)].flatMap(({ value, phrase }) => {
    if (!isOrdinaryWord(value, settings)) return [value, encodeURIComponent(value.toWellFormed())];
    return phrase && !/^(?:true|false|none|null|on|off|yes|no|\d{0,3})$/i.test(value) ? [phrase] : [];
  });
  return [...new Set(values)];
});

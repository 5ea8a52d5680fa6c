// Credentials in the places that protocols keep for them: URLs, headers and a client's command line.
import type { Range } from "@/lib/engine/text/spans";
import { rangesOf } from "@/lib/engine/patterns/pii/matching";
import { textBefore } from "@/lib/engine/patterns/pii/surroundings";
import { isStandIn, looksRandom } from "./values";

/** A password that was not encoded may hold an `@` of its own. */
const URL_PASSWORD = /:\/\/[^\s:/"'<>]{0,100}:(?!\d{1,5}[?#,])((?:[^\s/"'`]|(?<=\w)'(?=\w)){3,200})(?=@[\w[$({<%/])/g;
const URL_TOKEN = /:\/\/([\w-]{20,200})(?=:?@)/g;
const SOCKET_LOGIN = /(?<![\w:])\w{1,64}:([^\s/"'`]{3,200})(?=@(?:tcp|unix)\()/g;
const USER_FLAG = /(?<!\S)(?:-u|--user|--proxy-user|--auth)[ =]?["']?[^\s:"']{1,100}:([^\s"']{3,200})/g;
const SQL_PASSWORD = /\bidentified (?:with \w{1,40} )?by ['"]([^'"\n]{3,200})(?=['"])/gi;
const BASIC = /\bBasic ([A-Za-z\d+/]{6,2000}={0,2})/gi;
const HEADER = /\b(?:authorization|cookie)\\?["']?[ \t]?[:=][ \t]?\\?["']?/gi;
const CREDENTIAL = /^(?:([A-Za-z][\w-]{1,20}) +)?([\w.~+/:-]{8,4096}=*)(?![^\s"'\\,;)])/;
const COOKIE = /(?:^|; ?)([\w.$-]{1,100})=("?)([^\s;"'\\]{8,4096})\2/g;

export function findLogins(text: string): Range[] {
  const isReal = (value: string) => value.length > 3 && !isStandIn(value);
  const isOfClient = (value: string, { start }: Range) =>
    isReal(value) &&
    (/\b(?:curl|wget|https?)\b/.test(textBefore(text, start, 400)) || looksRandom(value)) &&
    !/^\d+$|^\/\//.test(value);
  const logins = [
    ...(text.includes("@") ? [URL_PASSWORD, SOCKET_LOGIN].flatMap((regex) => rangesOf(text, regex, isReal)) : []),
    ...rangesOf(text, URL_TOKEN, looksRandom),
    ...rangesOf(text, USER_FLAG, isOfClient),
    ...rangesOf(text, SQL_PASSWORD, isReal),
    ...rangesOf(
      text,
      BASIC,
      (value) =>
        /^[ -9;-~]*:[ -~\xa0-\xff]*$/.test(Buffer.from(value, "base64").toString("latin1")) &&
        !/^[A-Z]?[a-z]+$/.test(value),
    ),
  ];
  const headers = [...text.matchAll(HEADER)];
  for (const [position, { 0: header, index }] of headers.entries()) {
    const start = index + header.length;
    const line = text.slice(start, headers[position + 1]?.index).split("\n", 1)[0] ?? "";
    for (const range of findInHeader(text, header, { start, end: start + line.length })) logins.push(range);
  }
  return logins;
}

/** The credential in the value of an `Authorization` header, or those among the cookies of a `Cookie` header. */
export function findInHeader(text: string, name: string, { start, end }: Range): Range[] {
  const value = text.slice(start, end);
  if (/cookie/i.test(name)) {
    return [...value.matchAll(COOKIE)].flatMap(({ 0: pair, 1: cookie = "", 2: quote = "", 3: content = "", index }) => {
      const isSession = /sess|sid|auth|token|jwt|login|remember/i.test(cookie) && /\d/.test(content);
      const isOne =
        !/^(?:expires|path|domain)$/i.test(cookie) &&
        !isStandIn(content) &&
        (isSession || (content.length >= 16 && looksRandom(content)));
      const stop = start + index + pair.length - quote.length;
      return isOne ? [{ start: stop - content.length, end: stop }] : [];
    });
  }
  const [whole = "", scheme, credential = ""] = CREDENTIAL.exec(value) ?? [];
  const isOne =
    looksRandom(credential) || (/^(?:bearer|token|basic|api-?key)$/i.test(scheme ?? "") && /\d|=$/.test(credential));
  return isOne && !isStandIn(credential)
    ? [{ start: start + whole.length - credential.length, end: start + whole.length }]
    : [];
}

import type { StepOf } from "@/lib/contracts/automations/steps";
import { httpUrlSchema } from "@/lib/contracts";
import { isJsonObject, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import type { Shape } from "@/lib/engine/cel";
import { urlProblem } from "@/lib/platform/addresses";
import { asText, compileValue, fill, parseTemplate, soleExpression, TemplateError, type Template } from "./template";

export const percentEncode = (text: string) => encodeURIComponent(text.toWellFormed());

const WHOLE_ORIGIN = /^https?:\/\/[^\s/\\?#]+[/?]/i;
const DOT_SEGMENT = /[/\\](\.|%2e){1,2}([/\\]|$)/i;

/** The scheme, host and port, which are never an expression's to choose. */
export function originOf(url: string): string | undefined {
  const [start = ""] = url.split("{{");
  return URL.canParse(start) ? new URL(start).origin : undefined;
}

export function compileUrl(source: string, shape: Shape): Template<string> {
  const refuse = (message: string): never => {
    throw new TemplateError("url", message);
  };
  // A URL parser drops these, and would then see other segments than the ones checked here.
  const pieces = parseTemplate(source.trim(), shape, "url").map((piece) =>
    typeof piece === "string" ? piece.replace(/[\t\r\n]/g, "") : piece,
  );
  const start = typeof pieces[0] === "string" ? pieces[0] : "";
  if (pieces.some((piece) => typeof piece !== "string") && !WHOLE_ORIGIN.test(start)) {
    refuse("An expression cannot choose the host. Write the URL out up to the / that follows it");
  }
  const problem = httpUrlSchema.safeParse(start).error?.issues[0]?.message ?? urlProblem(start);
  if (problem) refuse(problem);

  return (ctx) => {
    let url = "";
    for (const piece of pieces) {
      const value = typeof piece === "string" ? undefined : piece.evaluate(ctx);
      // DELETE /users/{{ id }} must not become DELETE /users/.
      if ((value === "" || value === null) && !/[?#]/.test(url)) refuse("A value in the path is empty");
      url += value === undefined ? (piece as string) : percentEncode(asText(value));
    }
    // No encoding hides these from a URL parser.
    if (DOT_SEGMENT.test(url.split(/[?#]/)[0] ?? "")) refuse('A part of the path is "." or ".."');
    return url;
  };
}

const OWN_HEADERS = /^(host|content-length|transfer-encoding|connection|keep-alive|upgrade|expect)$/;

/** Gives the headers under lower-case names. */
export function compileHeaders(step: StepOf<"http_request">, shape: Shape): Template<Record<string, string>> {
  const seen = new Set<string>();
  const headers = Object.entries(step.headers ?? {}).map(([given, value]) => {
    const [name, path] = [given.toLowerCase(), `headers.${given}`];
    if (OWN_HEADERS.test(name)) throw new TemplateError(path, "Gatehouse sets this header itself");
    if (seen.has(name)) throw new TemplateError(path, "This header is listed twice");
    if (name === "content-type" && value?.includes("{{")) throw new TemplateError(path, "Write the content type out");
    seen.add(name);
    return [name, parseTemplate(value ?? "", shape, path)] as const;
  });
  const encode = (value: Json) => asText(value).replace(/[^\x20-\x7e]+|%/g, percentEncode);
  return (ctx) => Object.fromEntries(headers.map(([name, pieces]) => [name, fill(pieces, ctx, encode)]));
}

export interface Body {
  readonly value: Json;
  readonly text: string;
  readonly contentType: string;
}

export function compileBody(step: StepOf<"http_request">, shape: Shape): Template<Body> | undefined {
  const { body, headers = {} } = step;
  if (body === undefined) return undefined;
  if (step.method === "GET") throw new TemplateError("body", "A GET request has no body");
  const given = Object.entries(headers).find(([name]) => name.toLowerCase() === "content-type")?.[1] ?? undefined;
  const isForm = /x-www-form-urlencoded/i.test(given ?? "");
  const isJson = /json/i.test(given ?? "");
  const pieces = typeof body === "string" ? parseTemplate(body, shape, "body") : [];
  const isLiteral = typeof body === "string" && !body.includes("{{");
  const isJoinedText = typeof body === "string" && !isLiteral && !soleExpression(pieces);
  if (isJoinedText && (isForm || isJson || /^\s*(\{\s*"|\[\s*["{])/.test(body))) {
    throw new TemplateError("body", "Write the body as an object, so that a value cannot add fields to it");
  }

  const isMarkup = isJoinedText && (/xml|html/i.test(given ?? "") || /^\s*</.test(body));
  const template: Template<Json> = isMarkup
    ? (ctx) => fill(pieces, ctx, escapeMarkup)
    : compileValue(body, shape, "body");
  return (ctx) => {
    const value = template(ctx);
    const contentType = given ?? (typeof value === "string" ? "text/plain; charset=utf-8" : "application/json");
    if (isLiteral) return { value, text: body, contentType };
    if (isForm && !isJsonObject(value)) throw new TemplateError("body", "A form's body must be an object");
    const text = isForm ? formOf(value as JsonObject) : isJson ? stringifyJson(value) : asText(value);
    return { value, text, contentType };
  };
}

export const escapeMarkup = (value: Json) => asText(value).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

function formOf(fields: JsonObject): string {
  const pairs = Object.entries(fields).flatMap(([name, value]) => [value].flat().map((item) => [name, asText(item)]));
  return new URLSearchParams(pairs).toString();
}

// These functions run inside the sandbox, from their source text. They can use nothing but their arguments and the
// language's own globals.

export type HostOperation = "returned" | "failed" | "request" | "log" | "mark" | "random" | "uuid" | "url" | "base64";
type Host = (operation: HostOperation, text?: string) => string;

/** Makes `JSON` read and write long integers as `BigInt`, so that they keep their digits. */
export function installJson(host: Host, mark: string): void {
  const { parse, stringify } = JSON;
  const marked = new RegExp(`"${mark}(-?\\d+)"`, "g");
  let marksWritten = 0;
  Object.defineProperty(BigInt.prototype, "toJSON", {
    value(this: bigint) {
      marksWritten++;
      return mark + this;
    },
  });
  JSON.stringify = (...args: [unknown]) => {
    const before = marksWritten;
    const text = stringify(...args);
    return marksWritten === before ? text : text?.replace(marked, "$1");
  };
  JSON.parse = (text, reviver) => {
    const withMarks = host("mark", String(text));
    if (!withMarks) return parse(text, reviver);
    return parse(withMarks, function (this: unknown, key, found: unknown) {
      const value = typeof found === "string" && found.startsWith(mark) ? BigInt(found.slice(mark.length)) : found;
      return reviver ? reviver.call(this, key, value) : value;
    });
  };
}

/** The few web globals that need no waiting. */
export function installUtilities(host: Host): void {
  const show = (value: unknown): string => {
    if (typeof value !== "object" || value instanceof Error) return String(value);
    try {
      return JSON.stringify(value instanceof Map || value instanceof Set ? [...value] : value);
    } catch {
      return "[circular]";
    }
  };
  const logger =
    (level: string) =>
    (...values: unknown[]) => {
      if (host("log")) host("log", JSON.stringify({ level, text: values.map(show).join(" ") }));
    };
  const ask = (operation: HostOperation, values: unknown[], problem: string) => {
    const answer = host(operation, JSON.stringify(values));
    if (!answer) throw new TypeError(problem);
    return JSON.parse(answer);
  };

  class Url {
    declare readonly href: string;
    constructor(url: unknown, base?: unknown) {
      const { query, ...parts } = ask("url", base === undefined ? [`${url}`] : [`${url}`, `${base}`], "Invalid URL");
      const getAll = (name: string) => (query as string[][]).filter(([key]) => key === name).map(([, value]) => value);
      const get = (name: string) => getAll(name)[0] ?? null;
      Object.freeze(
        Object.assign(this, parts, { searchParams: { getAll, get, has: (name: string) => get(name) !== null } }),
      );
    }
    static canParse = (url: unknown) => host("url", JSON.stringify([`${url}`])) !== "";
    toString() {
      return this.href;
    }
    toJSON() {
      return this.href;
    }
  }

  // Every run starts from one image, in which the engine's own generator would always give the same numbers.
  Math.random = () => Number(host("random"));
  Object.assign(globalThis, {
    console: Object.fromEntries(["log", "info", "warn", "error", "debug"].map((level) => [level, logger(level)])),
    URL: Url,
    crypto: { randomUUID: () => host("uuid") },
    btoa: (text: unknown) => ask("base64", ["encode", `${text}`], "btoa takes Latin-1 text"),
    atob: (text: unknown) => ask("base64", ["decode", `${text}`], "Not base64"),
    structuredClone: (value: unknown) => (value === undefined ? value : JSON.parse(JSON.stringify(value))),
  });
}

export interface Answer {
  readonly id: number;
  readonly error?: string;
  readonly reply?: { status: number; headers: Record<string, string>; body: string };
}

/** What a function is called with, and then the secrets that it must do without, each with the message for that. */
type Arguments = [payload: unknown, context: { secrets: object }, withheld?: [name: string, message: string][]];

/** Adds `fetch` and timers, and gives the entry points that the host calls. */
export function installRun(host: Host) {
  const { parse, stringify } = JSON;
  const waiting = new Map<number, (answer: Answer) => void>();
  let lastId = 0;
  const request = (wanted: object, onAnswer: (answer: Answer) => void) => {
    waiting.set(++lastId, onAnswer);
    host("request", stringify({ id: lastId, ...wanted }));
    return lastId;
  };

  async function fetch(url: unknown, init: { method?: string; headers?: object; body?: unknown } = {}) {
    const { method = "GET", headers: given = {}, body = null } = init;
    if (body !== null && typeof body !== "string") throw new TypeError("The body of a fetch must be a string");
    const pairs: unknown[][] = Array.isArray(given) ? given : Object.entries(given);
    const wanted = {
      url: `${url}`,
      method: `${method}`,
      headers: pairs.map(([name, value]) => [`${name}`, `${value}`]),
      body,
    };
    const { reply, error } = await new Promise<Answer>((resolve) => request({ fetch: wanted }, resolve));
    if (!reply) throw new TypeError(error);
    const headers = new Map(Object.entries(reply.headers));
    return {
      status: reply.status,
      ok: reply.status >= 200 && reply.status < 300,
      headers: {
        get: (name: string) => headers.get(name.toLowerCase()) ?? null,
        has: (name: string) => headers.has(name.toLowerCase()),
      },
      text: async () => reply.body,
      json: async () => parse(reply.body),
    };
  }

  Object.assign(globalThis, {
    fetch,
    setTimeout: (callback: (...args: unknown[]) => void, delay: unknown, ...args: unknown[]) =>
      request({ delay: Math.min(Number(delay) || 0, 2 ** 30) }, () => callback(...args)),
    clearTimeout: (id: number) => void waiting.delete(id),
  });

  /** `JSON.stringify` would drop these or write `{}`, and a policy would pass that was meant to deny. */
  function onlyJson(key: string, value: unknown) {
    const type = typeof value;
    if (type === "string" || type === "boolean" || type === "undefined" || Number.isFinite(value)) return value;
    const kind = type === "number" ? `${value}` : Object.prototype.toString.call(value).slice(8, -1);
    if (kind === "Object" || kind === "Array" || kind === "Null") return value;
    throw new TypeError(`The return value is not JSON: ${kind}${key && ` at "${key}"`}`);
  }

  function fail(thrown: unknown): void {
    let message = "The function threw a value that cannot be shown";
    try {
      const line = thrown instanceof Error ? /function\.js:(\d+)/.exec(thrown.stack ?? "")?.[1] : undefined;
      const text = typeof thrown === "object" && !(thrown instanceof Error) ? stringify(thrown) : String(thrown);
      message = line ? `${text} (line ${line})` : `${text}`;
    } finally {
      host("failed", stringify(message));
    }
  }

  return {
    setClock(startsAt: number) {
      const Real = Date;
      const shift = startsAt - Real.now();
      const now = () => Real.now() + shift;
      globalThis.Date = new Proxy(Real, {
        apply: () => new Real(now()).toString(),
        construct: (_target, args, kind) => Reflect.construct(Real, args.length > 0 ? args : [now()], kind),
        get: (_target, key) => (key === "now" ? now : Reflect.get(Real, key)),
      });
    },
    async start(
      module: Promise<{ default?: unknown }> | { default?: unknown },
      [payload, context, withheld = []]: Arguments,
    ) {
      try {
        for (const [name, message] of withheld) {
          // The first end that the host is told of stands, so catching the error does not help.
          const get = () => {
            host("failed", stringify(message));
            throw new Error(message);
          };
          Object.defineProperty(context.secrets, name, { enumerable: true, get });
        }
        const { default: main } = await module;
        if (typeof main !== "function") throw new TypeError("The default export is not a function");
        host("returned", stringify(await main(payload, context), onlyJson) ?? "");
      } catch (error) {
        fail(error);
      }
    },
    resume(answer: Answer) {
      try {
        waiting.get(answer.id)?.(answer);
        waiting.delete(answer.id);
      } catch (error) {
        fail(error);
      }
    },
    parse,
    fail,
  };
}

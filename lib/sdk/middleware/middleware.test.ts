import { afterEach, describe, expect, test, vi } from "vitest";
import {
  AuthorizationError,
  composeMiddleware,
  defineServer,
  defineTool,
  ErrorHandlingMiddleware,
  McpErrors,
  Middleware,
  middlewareOptionsFromEnv,
  RetryableToolError,
  ToolError,
} from "@/lib/sdk";

const serverWith = (handler, options = {}, params = undefined) =>
  defineServer({ name: "s", logging: { level: "silent" }, tools: [defineTool("t", { params, handler })], ...options });
const thrower = (error) => () => Promise.reject(error);
const answer = (text) => ({ content: [{ type: "text", text }] });

afterEach(() => vi.restoreAllMocks());

describe("order", () => {
  function recorder() {
    const seen = [];
    const note = (step) => () => void seen.push(step);
    const tool = (name) => ({
      name,
      before: note(`${name}.before`),
      after: note(`${name}.after`),
      onError: note(`${name}.onError`),
    });
    const plugin = (name) => ({ name, middleware: [tool(name)] });
    const message = (name) =>
      new (class extends Middleware {
        async onMessage(context, next) {
          seen.push(`${name}>`);
          return next(context).finally(note(`<${name}`));
        }
        onRequest(context, next) {
          seen.push(`${name}.request`);
          return next(context);
        }
        onCallTool(context, next) {
          seen.push(`${name}.call`);
          return next(context);
        }
        onListTools = note("wrong hook");
      })();
    return { seen, note, tool, plugin, message };
  }

  test.each([false, true])("message middleware wraps tool middleware (composed: %s)", async (composed) => {
    const { seen, note, tool, plugin, message } = recorder();
    const [a, b] = [message("a"), message("b")];
    const middleware = composed ? [tool("u1"), composeMiddleware(a, b), tool("u2")] : [tool("u1"), a, tool("u2"), b];
    await serverWith(note("handler"), { use: [plugin("p1"), () => plugin("p2")], middleware }).callTool("t");
    expect(seen.join(" ")).toBe(
      "a> a.request a.call b> b.request b.call p1.before p2.before u1.before u2.before handler " +
        "u1.after u2.after p1.after p2.after <b <a",
    );
  });

  test("onError runs plugins in reverse, then the user's, then the boundary", async () => {
    const { seen, tool, plugin } = recorder();
    const server = serverWith(thrower(new Error("x")), { use: [plugin("p1")], middleware: [tool("u1")] });
    server.addMiddleware(tool("u2"));
    await server.addPlugin(plugin("p2"));
    expect(await server.callTool("t")).toBe("[-32603] Internal error");
    expect(seen.slice(4)).toEqual(["p2.onError", "p1.onError", "u1.onError", "u2.onError"]);
  });

  test("an abort skips all that follows", async () => {
    const { seen, note, tool } = recorder();
    const stop = { name: "stop", before: () => ({ abort: true, abortResponse: { why: "no" } }) };
    const server = serverWith(note("handler"), { middleware: [tool("a"), stop, tool("b")] });
    expect(await server.invoke("t")).toEqual(answer('{\n  "why": "no"\n}'));
    expect(seen).toEqual(["a.before"]);
  });
});

describe("tool middleware", () => {
  test("changed params and meta reach what follows", async () => {
    const after = vi.fn();
    const middleware = [
      { name: "cap", before: ({ params }) => ({ params: { n: Math.min(params.n, 5) }, meta: { capped: true } }) },
      { name: "see", before: ({ meta, params }) => void (meta.n = params.n), after },
    ];
    expect(await serverWith(({ n }) => n, { middleware }).callTool("t", { n: 9 })).toBe("5");
    expect(after.mock.calls[0][0]).toMatchObject({
      meta: { capped: true, n: 5 },
      result: 5,
      duration: expect.any(Number),
    });
  });

  test("after can change the result neither by throwing nor by writing to it", async () => {
    const last = vi.fn();
    const middleware = [
      { name: "write", after: ({ result }) => (result.content[0].text = "changed") },
      { name: "throw", after: thrower(new Error("x")), onError: () => "recovered" },
      { name: "no hooks" },
      { name: "last", after: last },
    ];
    expect(await serverWith(() => answer("kept"), { middleware }).invoke("t")).toEqual(answer("kept"));
    expect(last).toHaveBeenCalledOnce();
  });

  test("the first onError with a value recovers, also from a before and past a broken onError", async () => {
    const [handler, skipped] = [vi.fn(), vi.fn()];
    const middleware = [
      { name: "a", before: thrower("a string"), onError: thrower(new Error("broken too")) },
      { name: "b", onError: (_context, error) => `saw ${error.message}` },
      { name: "c", onError: skipped },
    ];
    expect(await serverWith(handler, { middleware }).invoke("t")).toEqual(answer("saw a string"));
    expect([handler.mock.calls, skipped.mock.calls]).toEqual([[], []]);
  });

  test("invalid arguments reach no tool middleware, and the error shows the schema", async () => {
    const before = vi.fn();
    const server = serverWith(
      () => "ran",
      { middleware: [{ name: "m", before }] },
      { q: "string", constructor: "number?" },
    );
    expect(await server.callTool("t", { q: 1 })).toBe(
      '[-32602] Invalid parameters for "t":\n- q: Invalid input: expected string, received number\n' +
        "Expected schema:\n- q: string\n- constructor: number (optional)",
    );
    expect(before).not.toHaveBeenCalled();
    expect(await server.callTool("t", { q: "" })).toBe("ran");
  });

  test("arguments may nest 128 levels and no more", async () => {
    const call = (levels) =>
      serverWith(() => "ran").callTool("t", JSON.parse(`${'{"a":'.repeat(levels)}1${"}".repeat(levels)}`));
    expect(await call(128)).toBe("ran");
    expect(await call(129)).toMatch(/^\[-32602\].*limit of 128/);
  });

  test.each([[{ name: "m", befor() {} }], [Middleware], [null]])(
    "what is no middleware is refused: case %#",
    (slip) => {
      expect(() => serverWith(() => "", { middleware: [slip] })).toThrow(/Middleware must be/);
    },
  );
});

describe("message middleware", () => {
  const through = (onCallTool, handler) =>
    serverWith(handler, { middleware: [{ onCallTool }] }).callTool("t", { n: 1 });

  test("changes the request, the metadata and the response", async () => {
    async function rewrite(context, next) {
      context.message.params.arguments.n++;
      const response = await next({ ...context, metadata: { user: "u1" } });
      response.result.content[0].text += "!";
      return response;
    }
    expect(await through(rewrite, ({ n }, { metadata }) => `${metadata.user} ${n}`)).toBe("u1 2!");
  });

  test("answers by itself, with or without the envelope", async () => {
    const handler = vi.fn();
    expect(await through(async () => ({ jsonrpc: "2.0", result: answer("early") }), handler)).toBe("early");
    expect(await through(async () => answer("bare"), handler)).toBe("bare");
    await expect(through(async () => {}, handler)).rejects.toThrow(/returned no response/);
    expect(handler).not.toHaveBeenCalled();
  });
});

describe("errors", () => {
  test.each([
    [new ToolError("No credit", -32010, { secret: 1 }), "[-32010] No credit"],
    [new AuthorizationError("Admins only"), "[-32000] Admins only"],
    [new RetryableToolError("Busy", { retryAfterMs: 500 }), "[-32001] Busy (retry after 500 ms)"],
    [McpErrors.toolNotFound("x"), '[-32601] Tool "x" not found'],
    [McpErrors.invalidParams("bad email"), "[-32602] Invalid params: bad email"],
    [McpErrors.internal("db down"), "[-32603] Internal error: db down"],
    [McpErrors.forbidden("No"), "[-32000] No"],
    [McpErrors.rateLimited("x", 30), '[-32001] Rate limit exceeded for "x" (retry after 30 ms)'],
    [McpErrors.threatDetected("injection", "high"), "[-32002] Threat detected: injection (high)"],
    [McpErrors.timeout("x", 10), '[-32003] Tool "x" timed out after 10 ms'],
    [Object.assign(new Error("password=1"), { code: -32000 }), "[-32603] Internal error"],
    [undefined, "[-32603] Internal error"],
  ])("case %#: %s", async (error, text) => {
    const expected = { ...answer(text), isError: true };
    expect(await serverWith(thrower(error)).invoke("t")).toEqual(expected);
    expect(await serverWith(() => "", { middleware: [{ onRequest: thrower(error) }] }).invoke("t")).toEqual(expected);
  });

  test("details show only when masking is turned off", async () => {
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const call = (options) => serverWith(thrower(new Error("cause")), options).callTool("t");
    const shown = "[-32603] Internal error: cause";
    expect(await call({ middlewareOptions: { maskErrorDetails: false } })).toBe(shown);
    expect(await call({ middleware: [new ErrorHandlingMiddleware({ maskErrorDetails: false })] })).toBe(shown);

    const middlewareOptions = { enableErrorHandling: false };
    await expect(call({ middlewareOptions })).rejects.toThrow(/^\[-32603\] Internal error$/);
    const own = { onMessage: (context, next) => next(context).catch((error) => ({ result: answer(error.message) })) };
    expect(await call({ middlewareOptions, middleware: [own] })).toBe("cause");
  });
});

describe("logging", () => {
  async function logOf(options, handler = () => "private") {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true).mockClear();
    const server = serverWith(handler, { logging: { format: "json" }, ...options });
    await server.callTool("t", { q: "private" }, { headers: { authorization: "Bearer private" } });
    return write.mock.calls.map(([line]) => JSON.parse(line));
  }

  test("names the call and holds none of its data", async () => {
    const lines = await logOf({ middlewareOptions: { logLevel: "DEBUG" } });
    expect(lines).toMatchObject([{ message: "received" }, { message: "handled", target: "t", ms: expect.any(Number) }]);
    expect(JSON.stringify(lines)).not.toContain("private");
  });

  test("can be turned down or off, and still shows a masked error", async () => {
    expect(await logOf({ middlewareOptions: { logLevel: "WARNING" } })).toEqual([]);
    const lines = await logOf({ middlewareOptions: { enableLogging: false } }, thrower(new Error("cause")));
    expect(lines).toMatchObject([{ level: "error", error: expect.stringContaining("cause") }]);
  });

  test("options come from the environment, and a slip is an error", () => {
    const defaults = { enableLogging: true, logLevel: "INFO", enableErrorHandling: true, maskErrorDetails: true };
    expect(middlewareOptionsFromEnv({})).toEqual(defaults);
    expect(
      middlewareOptionsFromEnv({
        MCP_MIDDLEWARE_ENABLE_LOGGING: "0",
        MCP_MIDDLEWARE_LOG_LEVEL: "debug",
        MCP_MIDDLEWARE_ENABLE_ERROR_HANDLING: "false",
        MCP_MIDDLEWARE_MASK_ERROR_DETAILS: "False\r",
      }),
    ).toEqual({ enableLogging: false, logLevel: "DEBUG", enableErrorHandling: false, maskErrorDetails: false });
    expect(() => middlewareOptionsFromEnv({ MCP_MIDDLEWARE_MASK_ERROR_DETAILS: "ture" })).toThrow(/true or false/);
    expect(() => middlewareOptionsFromEnv({ MCP_MIDDLEWARE_LOG_LEVEL: "loud" })).toThrow(/must be one of/);
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { functionSchema } from "@/lib/contracts/hooks/functions";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { invoke } from "./invoke";

function run(source, payload = {}, { options = {}, ...settings } = {}) {
  return invoke(functionSchema.parse({ name: "sample", source, ...settings }), payload, options);
}
const body = (statements) => `export default async (payload, { secrets }) => { ${statements} }`;
async function valueOf(source, payload?) {
  const result = await run(source, payload);
  expect(result).toMatchObject({ ok: true });
  return result.value;
}

describe("the language", () => {
  test.each([
    ["a plain function", "export default function (p) { return p.n + 1 }"],
    ["an async one", "export default async (p) => await Promise.resolve(p.n + 1)"],
    [
      "TypeScript",
      "enum E { One = 1 }\ninterface P { n: number }\nexport default <T extends P>(p: T): number => p.n! + E.One",
    ],
    ["a type import", 'import type { P } from "somewhere";\nexport default (p: P) => p.n + 1'],
    ["top-level await", "const one = await new Promise((r) => setTimeout(r, 1, 1));\nexport default (p) => p.n + one"],
    ["a named export as default", "const main = (p) => p.n + 1;\nexport { main as default }"],
    ["a BOM and CRLF", "\uFEFF// adds one\r\nexport default (p) =>\r\n  p.n + 1;\r\n"],
  ])("runs %s", async (_name, source) => {
    expect(await valueOf(source, { n: 41 })).toBe(42);
  });

  test.each([
    [
      "const a: number = 1;\nexport default () => {\n  throw new RangeError('too far');\n}",
      "RangeError: too far (line 3)",
    ],
    ["export default () => Promise.reject('no')", "no"],
    ["export default () => { throw { code: 7 } }", '{"code":7}'],
    ["throw new Error('early');\nexport default () => ({})", "Error: early (line 1)"],
    ["export default 42", "TypeError: The default export is not a function"],
    [body("await new Promise(() => setTimeout(() => { throw new Error('late') }))"), "Error: late (line 1)"],
  ])("names what was thrown: %s", async (source, message) => {
    expect(await run(source)).toMatchObject({ ok: false, status: "ERROR", message });
  });

  test.each([
    "{ deny() {} }",
    "{ deny: Promise.resolve(true) }",
    "new Error('no')",
    "new Map()",
    "{ input: { n: NaN } }",
  ])("refuses to turn %s into harmless JSON", async (value) => {
    expect((await run(body(`return ${value}`))).message).toContain("The return value is not JSON");
  });

  test.each([
    "export default () => {\n  return { deny: };\n}\n",
    "export default async ({ input }) => {\n  return { deny: };\n\n}\n",
    "export default async (p: P, { secrets }: C): Promise<R> => ({\n  a b,\n  c: [].map((x) => ({ x })),\n})",
    "export default function (p) { p.map((x) => {\n  x y\n  });\n}",
    "const fine = [].map((x) => { return x });\nlet 1;\nexport default () => ({})",
  ])("finds the syntax error on line 2 of %j", async (source) => {
    expect((await run(source)).message).toMatch(/^SyntaxError: .*\(line 2\)$/);
  });

  test("has the small web globals", async () => {
    const source = body(`
      const url = new URL("/a?x=1", "https://EXAMPLE.org:443@other.test");
      const order = [];
      clearTimeout(setTimeout(() => order.push("cleared"), 1));
      await new Promise((resolve) => setTimeout(resolve, 5));
      return [url.hostname, url.searchParams.get("x"), URL.canParse("no"), atob(btoa("é")), structuredClone(order)];`);
    expect(await valueOf(source)).toEqual(["other.test", "1", false, "é", []]);
  });
});

describe("isolation", () => {
  test("has nothing of the host", async () => {
    const source = body(`
      const reach = (from) => from.constructor.constructor("return typeof process")();
      const imported = await import("node:fs").then(() => "loaded", () => "refused");
      return [typeof process, typeof require, typeof Buffer, typeof host, reach(payload), reach(fetch), imported];`);
    expect(await valueOf(source)).toEqual([...Array(6).fill("undefined"), "refused"]);
  });

  test("carries no state from call to call", async () => {
    const source = `let calls = 0;
      export default () => {
        const seen = [++calls, globalThis.kept ?? null, {}.polluted ?? null];
        globalThis.kept = Object.prototype.polluted = true;
        return { seen, random: Math.random(), id: crypto.randomUUID() };
      }`;
    const [first, second] = [await valueOf(source), await valueOf(source)];
    expect(second.seen).toEqual([1, null, null]);
    expect(second.random).not.toBe(first.random);
    expect(second.id).not.toBe(first.id);
  });

  test("keeps each run's own state across waits, while many share the threads", async () => {
    const source = body(`
      const mine = Array.from({ length: 2000 }, (_, index) => ({ n: payload.n + index }));
      for (let round = 0; round < 3; round++) await new Promise((resolve) => setTimeout(resolve, payload.n % 3));
      return mine.at(-1).n;`);
    const numbers = [...Array(30).keys()];
    expect(await Promise.all(numbers.map((n) => valueOf(source, { n })))).toEqual(numbers.map((n) => n + 1999));
  });

  test("moves a run that outgrows its memory after a wait", async () => {
    const source = body(`const before = [payload.n];
      await new Promise((resolve) => setTimeout(resolve));
      return [before, new Uint8Array(40e6).length];`);
    expect(await valueOf(source, { n: 7 })).toEqual([[7], 40e6]);
  });
});

describe("values", () => {
  test("long numbers, __proto__ and odd text survive a change elsewhere", async () => {
    const kept =
      '"rows":[{"id":9007199254740993},{"id":-123456789012345678901234567890}],"ratio":0.12345678901234567890123,"__proto__":{"a":1},"text":"\\u0000\\ud800 😀 9007199254740993"';
    for (const copy of ["payload", "JSON.parse(JSON.stringify(payload))", "structuredClone(payload)"]) {
      const returned = await valueOf(body(`return { ...${copy}, n: 2 }`), parseJson(`{${kept},"n":1}`));
      expect(stringifyJson(returned)).toBe(`{${kept},"n":2}`);
    }
  });

  test("neighbouring long ids stay apart when they move", async () => {
    const payload = parseJson('[{"id":9007199254740992},{"id":9007199254740993}]');
    const source = body("return payload.slice(1).map(({ id }) => ({ id, text: `${id}`, big: id > 500 }))");
    expect(stringifyJson(await valueOf(source, payload))).toBe(
      '[{"id":9007199254740993,"text":"9007199254740993","big":true}]',
    );
  });

  test("any JSON comes back as it went in", async () => {
    const property = fc.asyncProperty(fc.json({ stringUnit: "binary" }), async (json) => {
      const value = parseJson(json);
      expect(stringifyJson(await valueOf("export default (value) => value", value))).toBe(stringifyJson(value));
    });
    await fc.assert(property, { seed: 4, numRuns: 200 });
  });

  test("takes a payload of the size of the largest result", async () => {
    const text = "x".repeat(15 * 1024 * 1024);
    expect((await valueOf(body("return { ...payload, n: 1 }"), { text })).text.length).toBe(text.length);
  });

  test("keeps secrets out of the console and of errors, also where a line is cut", async () => {
    const source = body(`console.warn("key", secrets, 7n);
      console.log("x".repeat(1990) + secrets.KEY);
      for (let line = 0; line < 500; line++) console.log(line);
      throw new Error("bad " + secrets.KEY);`);
    const result = await run(
      source,
      {},
      { secrets: { KEY: 'sk-"live"-0123456789' }, options: { capturesConsole: true } },
    );
    expect(result.message).toBe("Error: bad [REDACTED] (line 4)");
    expect(result.console[0]).toEqual({ level: "warn", text: 'key {"KEY":"[REDACTED]"} 7' });
    expect(result.console).toHaveLength(100);
    expect(JSON.stringify(result)).not.toContain("sk-");
  });
});

describe("limits", () => {
  const ENDLESS = {
    loop: "for (;;) try { for (;;); } catch {}",
    promises: "for (;;) try { await null } catch {}",
    timers: "for (;;) await new Promise((resolve) => setTimeout(resolve))",
    regex: '/^(a+)+$/.test("a".repeat(80) + "b")',
    "native call": "Array.prototype.indexOf.call({ length: 2 ** 50 }, 1)",
    "promise that never settles": "await new Promise(() => {})",
  };

  test.each(Object.entries(ENDLESS))("times out an endless %s", async (_name, statements) => {
    expect(await run(body(statements), {}, { timeout_ms: 100 })).toMatchObject({ ok: false, status: "TIMEOUT" });
    expect(await valueOf("export default () => 1")).toBe(1);
  });

  test.each([
    ["const all = []; for (;;) all.push(new Uint8Array(1e6))", "more than 128 MiB"],
    ["try { new ArrayBuffer(1e9) } catch {} return {}", "more than 128 MiB"],
    ["const down = () => down() + 1; down()", "stack overflow"],
    ['JSON.parse("[".repeat(1e6))', "stack overflow"],
    ['eval("(".repeat(1e5))', "stack overflow"],
    ["let deep = []; for (let i = 0; i < 200; i++) deep = [deep]; return deep", "nested deeper"],
    ['return "x".repeat(17 * 2 ** 20)', "larger than 16 MiB"],
    ["for (let i = 0; i < 5000; i++) setTimeout(() => {}, 9999); await new Promise(() => {})", "more than 100 timers"],
    [
      "const held = new Uint8Array(60e6); await new Promise((r) => setTimeout(r)); return held.length",
      "48 MiB for one function",
    ],
  ])("fails only its own call: %s", async (statements, message) => {
    expect(await run(body(statements))).toMatchObject({ status: "ERROR", message: expect.stringContaining(message) });
    expect(await valueOf("export default () => 1")).toBe(1);
  });

  test("other calls finish while more endless runs than threads go on, also calls of the same function", async () => {
    const source = body(`if (payload.kind === 0) { ${ENDLESS.loop} } if (payload.kind === 1) ${ENDLESS["native call"]};
      if (payload.kind === 2) await new Promise((resolve) => setTimeout(resolve, 59000));
      return "done";`);
    const stoppers = new Set();
    const stuck = [0, 0, 0, 0, 0, 0, 1, 1, ...Array(20).fill(2)].map((kind) =>
      run(source, { kind }, { options: { stoppers } }),
    );
    await expect.poll(() => stoppers.size).toBe(stuck.length);

    for (let call = 0; call < 5; call++) expect(await valueOf(source)).toBe("done");
    expect(await run("export default () => 1", {}, { name: "other" })).toMatchObject({ value: 1 });
    expect(stoppers.size).toBe(stuck.length);

    for (const stop of stoppers) stop({ ok: false, status: "ERROR", message: "stopped" });
    expect((await Promise.all(stuck)).map(({ message }) => message)).toEqual(stuck.map(() => "stopped"));
  });

  test.each([
    ["more than a first turn", "for (const end = Date.now() + 250; Date.now() < end; );", ""],
    ["the large thread", "new Uint8Array(20e6);", "globalThis.held = new Uint8Array(20e6);"],
  ])("a run that needs %s finishes beside endless runs that need the same", async (_name, needs, holds) => {
    const stoppers = new Set();
    const endless = () => run(body(`${holds} for (;;);`), {}, { name: "endless", options: { stoppers } });
    const stuck = Array.from({ length: 12 }, endless);
    await expect.poll(() => stoppers.size).toBe(stuck.length);
    expect(await valueOf(body(`${needs} return "done"`))).toBe("done");
    expect(stoppers.size).toBe(stuck.length);
    for (const stop of stoppers) stop({ ok: false, status: "ERROR", message: "stopped" });
    await Promise.all(stuck);
  });
});

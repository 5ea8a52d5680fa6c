import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { compileBody, compileHeaders, compileUrl } from "./request-template";
import { compileValue, TemplateError } from "./template";

const ANY = { type: "dyn" };
const SEEDED = { seed: 9, numRuns: 300 };
const render = (value, trigger = {}) => compileValue(value, ANY, "p")({ trigger });

const marks = fc.constantFrom(
  ..."{}'\"\\/?#@:.%&= \r\n\t\0\ud800é",
  "{{",
  "}}",
  "..",
  "%2e",
  "{{ 1 + 1 }}",
  "ctx.trigger.v",
  "r",
);
const awkward = fc.oneof(fc.string({ unit: marks }), fc.string({ unit: "binary" }));

test.each([
  ["{{ ctx.trigger.n }}", 5],
  ['{{ ctx.trigger["a b"] }}\n', [true]],
  ["n={{ ctx.trigger.n }}, {{ ctx.trigger['a b'] }}", "n=5, [true]"],
  ["{{ ctx.trigger.n }}{{ ctx.trigger.n }}", "55"],
  ['{{ {"a": {"b": ctx.trigger.n}}}}', { a: { b: 5 } }],
  ['{{ "}}" + \'\\\'}}\' + r"\\" + """"}}""" }}', "}}'}}\\\"}}"],
  ['{{ "{{" }} x }}', "{{ x }}"],
  [{ "{{ key }}": ["{{ 1 }}", 2, null] }, { "{{ key }}": [1, 2, null] }],
])("%j gives %j", (template, expected) => {
  expect(render(template, { n: 5, "a b": [true] })).toEqual(expected);
});

test("long numbers keep their digits, and __proto__ is a key", () => {
  const template = parseJson('{"__proto__": "{{ ctx.trigger.id }}", "text": "#{{ ctx.trigger.id }}"}');
  const filled = render(template, parseJson('{"id": 12345678901234567890}'));
  expect(stringifyJson(filled)).toBe('{"__proto__":12345678901234567890,"text":"#12345678901234567890"}');
});

describe("for any payload", () => {
  test("one expression keeps the value, and text is never evaluated again", () => {
    fc.assert(
      fc.property(fc.jsonValue(), (v) => stringifyJson(render("{{ ctx.trigger.v }}", { v })) === stringifyJson(v)),
      SEEDED,
    );
    fc.assert(
      fc.property(awkward, (v) => render("<{{ ctx.trigger.v }}|{{ ctx.trigger.v }}>", { v }) === `<${v}|${v}>`),
      SEEDED,
    );
  });

  test("a URL keeps its host, its segments and its parameters", () => {
    const urlOf = compileUrl("https://api.example/users/{{ ctx.trigger.v }}/x?q={{ ctx.trigger.v }}&end=1", ANY);
    const holds = (v) => {
      if (["", ".", ".."].includes(v)) return void expect(() => urlOf({ trigger: { v } })).toThrow(TemplateError);
      const { origin, pathname, searchParams, hash } = new URL(urlOf({ trigger: { v } }));
      const text = v.toWellFormed();
      expect([origin, hash, ...pathname.split("/").map(decodeURIComponent)]).toEqual([
        "https://api.example",
        "",
        "",
        "users",
        text,
        "x",
      ]);
      expect([...searchParams]).toEqual([
        ["q", text],
        ["end", "1"],
      ]);
    };
    fc.assert(fc.property(awkward, holds), { ...SEEDED, examples: [[""], ["."], [".."]] });
  });

  test("a header stays one line of ASCII, from which the text can be read back", () => {
    const headersOf = compileHeaders({ headers: { "X-Who": "{{ ctx.trigger.v }}" } }, ANY);
    const holds = (v) => {
      const value = headersOf({ trigger: { v } })["x-who"];
      return /^[\x20-\x7e]*$/.test(value) && decodeURIComponent(value) === v.toWellFormed();
    };
    fc.assert(fc.property(awkward, holds), SEEDED);
  });

  test("a form gains no field", () => {
    const headers = { "Content-Type": "application/x-www-form-urlencoded" };
    const bodyOf = compileBody({ headers, body: { who: "{{ ctx.trigger.v }}" } }, ANY);
    const holds = (v) =>
      void expect([...new URLSearchParams(bodyOf({ trigger: { v } }).text)]).toEqual([["who", v.toWellFormed()]]);
    fc.assert(fc.property(awkward, holds), SEEDED);
  });
});

test("any text as a template compiles, or is refused with its path", () => {
  const holds = (source) => {
    try {
      const filled = render(source, { v: 1 });
      return source.includes("{{") || filled === source;
    } catch (error) {
      return error instanceof TemplateError && error.path === "p";
    }
  };
  fc.assert(fc.property(awkward, holds), SEEDED);
});

test.each([
  "{{ ctx.trigger.url }}",
  "https://{{ ctx.trigger.v }}/x",
  "https://api.example{{ ctx.trigger.v }}",
  "https://api.example:{{ ctx.trigger.v }}/",
  "https:///{{ ctx.trigger.v }}",
  "https://\t/{{ ctx.trigger.v }}",
])("the payload cannot choose the host: %j", (url) => {
  expect(() => compileUrl(url, ANY)).toThrow("cannot choose the host");
});

test("JSON that is written as text around an expression is refused", () => {
  expect(() => compileBody({ body: '{"who": "{{ ctx.trigger.v }}"}' }, ANY)).toThrow("as an object");
});

test("a value cannot add elements to an XML body", () => {
  const bodyOf = compileBody({ body: "<who>{{ ctx.trigger.v }}</who>" }, ANY);
  expect(bodyOf({ trigger: { v: "a</who><admin/>&" } }).text).toBe("<who>a&#60;/who&#62;&#60;admin/&#62;&#38;</who>");
});

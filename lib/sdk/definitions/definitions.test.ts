import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import {
  defineResource,
  defineTool,
  describeTool,
  extractTemplateVars,
  matchTemplate,
  normalizeResult,
  paramsToJsonSchema,
  paramsToZodSchema,
} from "@/lib/sdk";

const handler = () => "";

describe("parameters", () => {
  const params = {
    query: "string",
    limit: { type: "number", description: "At most", optional: true },
    on: "boolean?",
    role: z.enum(["a", "b"]).default("a"),
  };

  test("the three styles mix in one JSON Schema", () => {
    expect(paramsToJsonSchema(params)).toEqual({
      type: "object",
      properties: {
        query: { type: "string" },
        limit: { type: "number", description: "At most" },
        on: { type: "boolean" },
        role: { type: "string", enum: ["a", "b"], default: "a" },
      },
      required: ["query"],
    });
    expect(paramsToJsonSchema(z.strictObject({ a: z.string() })).additionalProperties).toBe(false);
  });

  test("undeclared keys pass through, and an object is not an array", () => {
    expect(paramsToZodSchema(params).parse({ query: "q", more: 1 })).toEqual({ query: "q", role: "a", more: 1 });
    expect(paramsToZodSchema({ data: "object" }).safeParse({ data: [] }).success).toBe(false);
  });

  test("schemas from another copy of zod work too", () => {
    const other = createRequire(import.meta.url)("zod").z;
    expect(other.string).not.toBe(z.string);
    const theirs = { n: other.int().min(1).describe("Count") };
    expect(paramsToJsonSchema(theirs).properties.n).toMatchObject({
      type: "integer",
      minimum: 1,
      description: "Count",
    });
    expect(paramsToZodSchema(other.object(theirs)).safeParse({ n: 0 }).success).toBe(false);
  });

  test("no parameters give no zod schema and an empty JSON Schema", () => {
    expect([paramsToZodSchema(), paramsToZodSchema({})]).toEqual([undefined, undefined]);
    expect(paramsToJsonSchema()).toEqual({ type: "object", properties: {} });
  });

  test.each(["text", "constructor", null, { type: "date" }, z.string])("an unknown type is named: %s", (def) => {
    expect(() => paramsToZodSchema({ when: def })).toThrow(/"when" has an unknown type/);
  });
});

describe("normalizeResult", () => {
  const pretty = (value) => JSON.stringify(value, null, 2);

  test.each([
    ["hello", "hello"],
    [0, "0"],
    [false, "false"],
    [null, ""],
    [undefined, ""],
    [2n ** 64n, "18446744073709551616"],
    [[1, 2], pretty([1, 2])],
    [{}, "{}"],
    [{ text: "plain" }, "plain"],
    [{ id: 7, text: "a row" }, pretty({ id: 7, text: "a row" })],
    [{ content: ["chapter one"] }, pretty({ content: ["chapter one"] })],
    [{ title: "t", content: [] }, pretty({ title: "t", content: [] })],
    [{ image: "nginx:1.27" }, pretty({ image: "nginx:1.27" })],
    [{ id: 1n, seen: new Set([1]), by: new Map([["a", 1]]) }, pretty({ id: "1", seen: [1], by: { a: 1 } })],
  ])("case %#", (value, text) => {
    expect(normalizeResult(value)).toEqual([{ type: "text", text }]);
  });

  test("images and ready-made content", () => {
    const image = { type: "image", data: "aGk=", mimeType: "image/png" };
    expect(normalizeResult({ image: "aGk=" })).toEqual([image]);
    expect(normalizeResult({ image: "aGk=", mimeType: "image/gif" })[0].mimeType).toBe("image/gif");
    const unchecked = { ...image, data: "not base64..." };
    expect(normalizeResult({ image: unchecked.data, mimeType: "image/png" })).toEqual([unchecked]);
    expect(normalizeResult({ content: [unchecked] })).toEqual([unchecked]);
    expect(normalizeResult({ content: [image] })).toEqual([image]);
  });
});

describe("definitions", () => {
  test("a listing carries annotations, tags and the OAuth need", () => {
    const options = {
      annotations: { readOnlyHint: true },
      tags: ["read"],
      requiresAuth: { provider: "github" },
      handler,
    };
    expect(describeTool(defineTool("repos", options))).toEqual({
      name: "repos",
      inputSchema: { type: "object", properties: {} },
      annotations: { readOnlyHint: true },
      _meta: { "gatehouse/auth": { provider: "github", scopes: [] }, "gatehouse/tags": ["read"] },
    });
  });

  test("mistakes are refused where they are made", () => {
    expect(() => defineTool("two words", { handler })).toThrow(/Tool name/);
    expect(() => defineTool("a", {})).toThrow(/needs a handler/);
    expect(() => defineTool("a", { layer: 8, handler })).toThrow(/1 to 7/);
    expect(() => defineTool("a", { requiresAuth: { provider: "g", scopes: ["a b"] }, handler })).toThrow(/spaces/);
    expect(() => defineResource("file:///{+path}", { name: "f", handler })).toThrow(/plain \{variable\}/);
  });

  test("both styles make the same resource", () => {
    expect(defineResource("a://b", { name: "n", handler })).toEqual(
      defineResource({ uri: "a://b", name: "n", handler }),
    );
  });
});

describe("templates", () => {
  test.each([
    ["db:///{database}/{table}", "db:///main/users", { database: "main", table: "users" }],
    ["user:///{id}/profile", "user:///42/settings", null],
    ["file:///{path}", "file:///a/b", null],
    ["file:///{path}", "file:///", null],
    ["file:///{path}", "file:///..%2Fkey", { path: "..%2Fkey" }],
    ["doc://{name}.md", "doc://aXmd", null],
    ["find://all?q={q}", "find://all?q=1", { q: "1" }],
    ["a://{x}/{x}", "a://1/2", null],
    ["a://{x}-{y}-{z}.json", `a://${"-".repeat(500_000)}`, null],
  ])("case %#: %s", (template, uri, expected) => {
    expect(matchTemplate(template, uri)).toEqual(expected);
  });

  test("variables are listed in order", () => {
    expect(extractTemplateVars("db:///{database}/{table}")).toEqual(["database", "table"]);
  });

  test("a match is what a greedy regular expression finds", () => {
    const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", "-", "-", "/"), maxLength });
    const property = fc.property(fc.array(text(2), { minLength: 1, maxLength: 4 }), text(9), (literals, uri) => {
      const template = literals.reduce((all, literal, index) => `${all}{v${index}}${literal}`);
      const match = new RegExp(`^${template.replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}$`).exec(uri);
      expect(matchTemplate(template, uri)).toEqual(match && { ...match.groups });
    });
    fc.assert(property, { seed: 7, numRuns: 5_000 });
  });
});

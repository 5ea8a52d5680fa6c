import { expect, test } from "vitest";
import { timestampSchema } from "@/lib/contracts";
import { RawNumber } from "@/lib/contracts/json";
import { parseDocument, resolveEnvironment, stringifyYaml } from "./document-text";

const DOCUMENT = { hooks: [{ name: "Café 🎉", filter: "a\nb\n" }] };
const parse = (text) => parseDocument(Buffer.from(text));

const SAVED_AS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE with a mark and CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16BE with a mark": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16LE without a mark": (text) => Buffer.from(text, "utf16le"),
  "CR alone": (text) => Buffer.from(text.replaceAll("\n", "\r")),
};

test.each(Object.entries(SAVED_AS))("YAML and JSON saved as %s read the same", (_name, save) => {
  expect(parseDocument(save("hooks:\n  - name: Café 🎉\n    filter: |\n      a\n      b\n"))).toEqual(DOCUMENT);
  expect(parseDocument(save(JSON.stringify(DOCUMENT, null, 2)))).toEqual(DOCUMENT);
});

test.each([
  ["a code page", Buffer.from("version: 1\nname: Caf\xe9\n", "latin1"), /Line 2 .* save the file as UTF-8/],
  ["nothing", " \n", /empty/],
  ["a repeated key in YAML", "hooks: []\nservers: []\nhooks: []\n", /"hooks" is repeated at line 3/],
  ["a repeated key in JSON", '{"hooks": [1],\n"hooks": []}', /"hooks" is repeated at line 2/],
  ["two documents", "hooks: []\n---\nservers: []\n", /several documents/],
  ["a tab for indenting", "hooks:\n\t- name: a\n", /Tabs .* line 2/],
  ["an unquoted filter that starts with !", "filter: !ctx.input.safe\n", /line 1/],
  ["a Markdown fence", "```yaml\nhooks: []\n```\n", /Line 1 is a Markdown fence/],
  ["a JavaScript comment", '// Ours\n{"hooks": []}', /Line 1 starts with \/\//],
  ["a no-break space", "pre:\n  default_action:\u00a0block\n  rules: []\n", /Line 2 has a no-break space/],
  ["too many levels", `a: ${"[".repeat(200)}${"]".repeat(200)}`, /128 levels/],
  ["far too many levels", `a: ${"[".repeat(100_000)}`, /128 levels/],
  ["far too many block levels", "- ".repeat(100_000), /128 levels/],
  ["an alias that holds itself", "a: &a [*a]", /128 levels|alias/],
])("%s is refused, naming the cause", (_name, text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test("a time may have a space for its T and no colon in its offset, but needs an offset", () => {
  expect(timestampSchema.parse("2031-01-02 03:04:05+0530")).toBe("2031-01-02T03:04:05+05:30");
  expect(timestampSchema.safeParse("2031-01-02 03:04:05").success).toBe(false);
});

test("an export reads back whole: long numbers, times of day, words that look like booleans", () => {
  const document = {
    id: new RawNumber("9007199254740993"),
    start: "09:00",
    country: "no",
    day: "2026-01-02",
    source: "a\n  b\r\n",
  };
  expect(parse(stringifyYaml(document))).toEqual(document);
});

test("a variable's value stays text, and is not resolved again", () => {
  const document = { headers: { Authorization: "Bearer ${env:TOKEN}" } };
  const TOKEN = 'a"\nhooks: [] $& ${env:OTHER}';
  expect(resolveEnvironment(document, { TOKEN, OTHER: "no" })).toEqual({
    headers: { Authorization: `Bearer ${TOKEN}` },
  });
  expect(() => resolveEnvironment(document, {})).toThrow(
    "headers.Authorization: The environment variable TOKEN is not set",
  );
});

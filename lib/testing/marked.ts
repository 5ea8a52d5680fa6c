import { expect } from "vitest";
import { runPost, textResult } from "./engine";

const plain = (marked) => marked.replace(/[«»‹›]/g, "");
const redacted = (marked) => marked.replace(/«.*?»/gs, "[REDACTED]").replace(/‹.*?›/gs, '"[REDACTED]"');

/** «» marks what field redaction must replace, and ‹› what must become a JSON string. All else must keep its bytes. */
export function expectRedacted(marked, options?) {
  const blocks = [marked].flat();
  const resultOf = (form) => ({ content: blocks.flatMap((block) => textResult(form(block)).content) });
  const { result, traces } = runPost("pii_field_redaction", resultOf(plain), options);
  expect(result).toEqual(resultOf(redacted));
  expect(traces[0].reason).not.toContain("located");
}

/** The same, and as structured content. */
export function expectRedactedJson(marked, options?) {
  expectRedacted(marked, options);
  const resultOf = (form) => ({ content: [], structuredContent: { data: JSON.parse(form(marked)) } });
  expect(runPost("pii_field_redaction", resultOf(plain), options).result).toEqual(resultOf(redacted));
}

import { expect } from "vitest";
import { runPost } from "./engine";

const MARKED = /⟦[^]*?⟧/g;

/** Expects `pii_detection` to put the placeholder of `type` exactly where the text is marked with ⟦ and ⟧. */
export function expectFound(type, marked, options = {}) {
  const { text, traces } = runPost("pii_detection", marked.replace(/[⟦⟧]/g, ""), options);
  expect(traces[0].status).toMatch(/ALLOWED|MUTATED/);
  expect(text, text).toBe(marked.replace(MARKED, `[${type}_REDACTED]`));
}

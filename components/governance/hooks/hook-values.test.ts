import { expect, test } from "vitest";
import { validate } from "@/components/kit/form/validation";
import { hookSchema } from "@/lib/contracts/hooks";
import { PATTERN_NAMES } from "@/lib/contracts/hooks/patterns";
import { blankHook, hooksAfterApproval, toHook, toHookValues } from "./hook-values";

test.each([...PATTERN_NAMES, "function:check", "extension:dlp"])(
  "a new %s hook is valid, and editing keeps it",
  (template) => {
    const { data, issues } = validate(hookSchema, toHook(blankHook(template)));
    expect(issues).toEqual([]);
    expect(validate(hookSchema, toHook(toHookValues(data))).data).toEqual(data);
  },
);

test("a new approval hook runs after every other, and within a project names those that it cannot follow", () => {
  const others = [
    { name: "Early" },
    { name: "Project's", project: "eu", priority: 900 },
    { name: "Late", phase: "after", priority: 900 },
  ].map((hook) => hookSchema.parse({ ...hook, pattern: "sensitive_file_guard" }));
  const approval = blankHook("require_approval");
  expect(approval.filter).toContain("DESTRUCTIVE");
  expect(hooksAfterApproval(toHook(approval), others)).toEqual([]);
  expect(hooksAfterApproval(toHook({ ...approval, project: "eu" }), others)).toEqual(["Late"]);
});

test("an extension's failure mode does not follow the hook to a pattern", () => {
  const values = { ...blankHook("extension:dlp"), failure_mode: "open", kind: "pattern", event: "post_tool_use" };
  const { data } = validate(hookSchema, toHook(values));
  expect(data.failure_mode).toBe("closed");
  expect(data).not.toHaveProperty("extension");
});

import { expect, test } from "vitest";
import { functionSchema } from "@/lib/contracts/hooks/functions";
import { invoke } from "@/lib/hooks/functions/invoke";
import { samplePayload, STARTERS } from "./starters";

const EXPECTED = {
  deny: { value: { deny: true, reason: "dana@example.org may refund at most 500" } },
  input: { value: { input: { amount: 750, requested_by: "dana@example.org" } } },
  output: { value: { output: { refunded: true, note: "Approved in [internal]" } } },
  fetch: { message: expect.stringContaining("risk.example.org is not in the function's allowed_hosts") },
};

test.each(STARTERS)("the starter $id does what it says with the sample", async ({ id, source, event }) => {
  expect(await invoke(functionSchema.parse({ name: id, source }), samplePayload(event), {})).toMatchObject(
    EXPECTED[id],
  );
});

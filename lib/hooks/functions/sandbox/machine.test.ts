import { randomUUID } from "node:crypto";
import { once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";

const WORKER = pathToFileURL(path.join(PACKAGE_ROOT, "dist", "sandbox.worker.js")).href;
const code = "export default ({ input }) => ({ deny: input.id % 2 === 1, reason: 'Odd' })";

/** The engine copies its program's path into its memory, so that decides what lies where. */
async function sandboxAt(program) {
  const workerData = {
    memoryBytes: 16 * 1024 * 1024,
    interrupt: new Int32Array(new SharedArrayBuffer(4)),
    mark: `${randomUUID()}:`,
  };
  const start = `process.argv[1] = ${JSON.stringify(program)}; import(${JSON.stringify(WORKER)})`;
  const worker = new Worker(start, { eval: true, workerData, env: {}, execArgv: [] });
  onTestFinished(() => worker.terminate());
  await once(worker, "message");
  return async (step) => {
    worker.postMessage(step);
    return (await once(worker, "message"))[0].end;
  };
}

test.each([20, 50, 75, 100, 130, 250])("works when installed at a path of %i characters", async (length) => {
  const run = await sandboxAt("/".padEnd(length, "w"));
  expect(await run({ kind: "check", code })).toEqual({ kind: "returned", json: "" });
  expect(await run({ kind: "start", code, args: '[{"input":{"id":3}}]' })).toEqual({
    kind: "returned",
    json: '{"deny":true,"reason":"Odd"}',
  });
});

test.each(["for (;;);\n", "await new Promise(() => {});\n", "throw new Error('ran');\n", "#!/usr/bin/env node\n"])(
  "checking runs nothing of %j",
  async (opening) => {
    const run = await sandboxAt("/w");
    expect(await run({ kind: "check", code: opening + code })).toEqual({ kind: "returned", json: "" });
    expect(await run({ kind: "check", code: opening })).toMatchObject({
      message: expect.stringMatching(/no default export/),
    });
  },
);

import { spawn } from "node:child_process";
import { readFile } from "node:fs/promises";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { build, ROOT } from "@/lib/cli/build.js";
import { freePort } from "@/lib/platform/free-port";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { connectClient, textOf } from "@/lib/testing/mcp";

test("the manual's example gives a governed tool", { timeout: 120_000 }, async () => {
  const page = (await readFile(`${ROOT}/docs/sdk.md`, "utf8")).replaceAll("3100", String(await freePort()));
  const block = (language) => page.split(`\`\`\`${language}\n`)[1].split("```")[0];

  // Run from the package's root, where `gatehouse/sdk` resolves to the built file through its exports.
  await build(["sdk"]);
  const example = spawn(process.execPath, ["--input-type=module", "--eval", block("js")], { cwd: ROOT });
  onTestFinished(() => example.kill());
  let log = "";
  example.stderr.on("data", (chunk) => (log += chunk));
  await expect.poll(() => log).toContain("started");

  const gatehouse = await startGatehouse();
  onTestFinished(() => gatehouse.stop());
  await gatehouse.apply(parse(block("yaml")));

  for (const generation of ["legacy", "modern"]) {
    const client = await connectClient(gatehouse.url, await gatehouse.agentKey(), { generation });
    const lookUp = async (id) => textOf(await client.callTool({ name: "people_lookup", arguments: { id } }));
    expect(await lookUp("e2")).toBe("[-32602] Invalid params: no employee e2");
    expect(JSON.parse(await lookUp("e1"))).toEqual(JSON.parse(block("json")));
    await client.close();
  }
  expect((await gatehouse.calls())[0]).toMatchObject({
    tool: "people_lookup",
    classification: "READ",
    outcome: "MUTATED",
  });
});

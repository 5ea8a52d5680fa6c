import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { textOf } from "@/lib/testing/mcp";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const FILESYSTEM_SERVER = path.resolve("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");

test("the file guard lets a real file server mention a protected file, but not open it", async () => {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "gatehouse-guard-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [ignored, secrets] = [path.join(folder, ".gitignore"), path.join(folder, ".env")];
  writeFileSync(secrets, "TOKEN=walnut");
  await scene.serve([{ name: "files", command: process.execPath, args: [FILESYSTEM_SERVER, folder] }], {
    hooks: [{ name: "guard", pattern: "sensitive_file_guard" }],
  });
  const client = await scene.client();
  const call = async (tool, input) => textOf(await client.callTool({ name: `files_${tool}`, arguments: input }));

  await call("write_file", { path: ignored, content: ".env\n" });
  await call("edit_file", { path: ignored, edits: [{ oldText: ".env", newText: ".env\n*.pem" }] });
  expect(readFileSync(ignored, "utf8")).toBe(".env\n*.pem\n");
  expect(await call("search_files", { path: folder, pattern: ".*", excludePatterns: [".env"] })).toBe(ignored);

  for (const [tool, input, argument] of [
    ["read_text_file", { path: secrets }, "path"],
    ["read_multiple_files", { paths: [ignored, secrets] }, "paths[1]"],
    ["write_file", { path: secrets, content: "" }, "path"],
    ["move_file", { source: secrets, destination: path.join(folder, "a.txt") }, "source"],
  ]) {
    expect(await call(tool, input)).toContain(`the argument "${argument}" opens .env`);
  }
  expect(readFileSync(secrets, "utf8")).toBe("TOKEN=walnut");
});

test("the scope limit tells reads from writes by what a server says of its tools, however little", async () => {
  const handler = () => "done";
  const annotations = { readOnlyHint: false };
  const count = { type: "integer", description: "The number of results" };
  const tools = {
    list_issues: { handler },
    set_quota: { handler },
    budget: { handler, annotations },
    mailbox: { handler, annotations, inputSchema: { type: "object", properties: { count } } },
  };
  const upstream = await scene.upstream({ tools });
  await scene.serve([{ name: "up", url: upstream.url }], { hooks: [{ name: "cap", pattern: "query_scope_limit" }] });

  for (const tool of Object.keys(tools)) await scene.call(`up_${tool}`, { count: 800 });
  expect(upstream.calls.map(({ input }) => input.count)).toEqual([100, 800, 800, 100]);
  await scene.call("up_set_quota", { limit: 800 });
  expect((await scene.gatehouse.calls())[0].hooks).toMatchObject([
    { status: "ALLOWED", reason: 'Left "limit" as it is: the call writes' },
  ]);
});

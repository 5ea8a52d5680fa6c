import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { Client as OldClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport as OldTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import {
  CreateMessageRequestSchema,
  ElicitRequestSchema,
  LoggingMessageNotificationSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { expect, onTestFinished, test } from "vitest";

const SCRIPT = `
  import { defineServer, defineTool, onShutdown } from "./lib/sdk/index.ts";
  let release;
  const tools = [
    defineTool("noisy", { handler: () => (console.log("noise"), process.stdout.write("more noise"), "done") }),
    defineTool("slow", {
      handler: () => new Promise((resolve) => (console.error("waiting"), (release = () => resolve("finished")))),
    }),
    defineTool("ask", {
      async handler(_params, { mcpContext: mcp }) {
        await mcp.log("info", "asking");
        const { action } = await mcp.ui.elicit({ message: "Go?", requestedSchema: { type: "object", properties: {} } });
        const { content } = await mcp.sampling.createMessage({ messages: [], maxTokens: 1 });
        return action + " " + content.text;
      },
    }),
  ];
  const server = defineServer({ name: "s", tools, use: [{ name: "p", onInit: () => console.log("init noise") }] });
  const alive = setInterval(() => {}, 1000);
  onShutdown(() => { throw new Error("first"); });
  onShutdown(() => (console.log("cleaned up"), clearInterval(alive)));
  await server.start();
  process.stdin.on("end", () => setTimeout(() => release?.(), 50));
  process.on("SIGUSR2", () => release());
`;
const launch = {
  command: process.execPath,
  args: ["--import", "tsx", "--input-type=module", "--eval", SCRIPT],
  cwd: fileURLToPath(new URL("../../..", import.meta.url)),
  stderr: "ignore",
};
const info = { name: "test", version: "1" };

function run(...tools) {
  const child = spawn(launch.command, launch.args, { cwd: launch.cwd });
  onTestFinished(() => child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (output[stream] += chunk));
  const send = (id, method, params) => child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id, method, params })}\n`);
  send(0, "initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: info });
  for (const name of tools) send(name, "tools/call", { name });
  const answers = () =>
    output.stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line).result.content?.[0].text);
  return { child, output, send, answers, closed: once(child, "close") };
}

test("stdout holds the protocol alone, and the end of stdin finishes the calls and the process", async () => {
  const { child, output, answers, closed } = run("noisy", "slow");
  child.stdin.end();
  expect(await closed).toEqual([0, null]);
  expect(answers()).toEqual([undefined, "done", "finished"]);
  expect(output.stderr).toMatch(/init noise.*more noise.*cleaned up/s);
});

test("SIGTERM waits for a call, runs every shutdown handler, then stops", async () => {
  const { child, output, send, closed } = run("slow");
  await expect.poll(() => output.stderr).toContain("waiting");
  child.kill("SIGTERM");
  await expect.poll(() => (send("probe", "ping"), output.stdout)).toContain("The server is stopping");
  expect(output.stderr).not.toContain("cleaned up");
  child.kill("SIGUSR2");
  expect(await closed).toEqual([0, null]);
  expect(output.stdout).toContain("finished");
  expect(output.stderr).toMatch(/first.*cleaned up.*stopped/s);
});

test("a message over the limit ends the process instead of leaving it deaf", async () => {
  const { child, output, closed } = run();
  child.stdin.on("error", () => {}).write("x".repeat(11 * 1024 * 1024));
  await closed;
  expect(output.stderr).toMatch(/maximum size.*cleaned up/s);
});

test("a 2026 client calls a tool", async () => {
  const client = new Client(info, { versionNegotiation: { mode: { pin: "2026-07-28" } } });
  await client.connect(new StdioClientTransport(launch));
  onTestFinished(() => client.close());
  expect((await client.callTool({ name: "noisy" })).content[0].text).toBe("done");
});

test("a 2025 client is logged to, asked and sampled", async () => {
  const client = new OldClient(info, { capabilities: { elicitation: { form: {} }, sampling: {} } });
  const logged = [];
  client.setNotificationHandler(LoggingMessageNotificationSchema, ({ params }) => void logged.push(params.data));
  client.setRequestHandler(ElicitRequestSchema, () => ({ action: "decline" }));
  client.setRequestHandler(CreateMessageRequestSchema, () => ({
    role: "assistant",
    model: "m",
    content: { type: "text", text: "sampled" },
  }));
  await client.connect(new OldTransport(launch));
  onTestFinished(() => client.close());
  expect((await client.callTool({ name: "ask" })).content[0].text).toBe("decline sampled");
  expect(logged).toEqual(["asking"]);
});

// An MCP server of the older generation, written without the SDK so that it starts at once and can misbehave.
import { spawn } from "node:child_process";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";

const flags = process.argv.slice(2);
const write = (text) => process.stdout.write(text);
const send = (message) => write(`${JSON.stringify({ ...message, jsonrpc: "2.0" })}\n`);
const say = (id, value) => send({ result: { content: [{ type: "text", text: JSON.stringify(value) }] }, id });
const asked = new Map();
let hung = 0;

const tools = {
  echo: (id, input) => say(id, input),
  env: (id) => say(id, process.env),
  pid: (id) => say(id, process.pid),
  /** Gives the pid of a process that it starts and leaves running. */
  spawn: (id) => say(id, spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], { stdio: "ignore" }).pid),
  /** Answers with the request as it came, so that no parser here touches its numbers. */
  verbatim: (id, _input, line) =>
    write(`{"jsonrpc":"2.0","id":${id},"result":{"content":[],"structuredContent":${line}}}\n`),
  large: (id, { length }) => say(id, "x".repeat(length)),
  endless() {
    while (write("x".repeat(65_536)));
    process.stdout.once("drain", tools.endless);
  },
  ask(id) {
    asked.set(`ask-${id}`, id);
    const params = { message: "Name?", requestedSchema: { type: "object", properties: {} } };
    send({ id: `ask-${id}`, method: "elicitation/create", params });
  },
  hang: () => hung++,
  /** How many calls of `hang` have arrived. */
  hung: (id) => say(id, hung),
  garbage: (id) => write(`\0 not JSON\n{"jsonrpc":"2.0","id":${id},"result":{{\n`),
  crash: () => process.exit(3),
};

if (flags.includes("--fail")) throw new Error(`cannot use the token ${process.env.TOKEN}`);
if (flags.includes("--refuse-arguments")) throw new Error(`cannot use ${flags.join(" ")}`);
// Says where it runs and what it was given, in a form that is scrubbed and in one that is not.
if (flags.includes("--tell")) {
  tools.started = (id) => say(id, { cwd: process.cwd(), flags, hex: Buffer.from(flags.at(-1)).toString("hex") });
}
if (flags.includes("--wait-for")) while (!existsSync(flags.at(-1))) await delay(20);
if (flags.includes("--stubborn"))
  process.on("SIGTERM", () => {}).stdin.on("end", () => globalThis.setInterval(() => {}, 1000));
write("Starting, and saying so on the wrong stream\n");

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params, result, error } = JSON.parse(line);
  if (asked.has(id)) say(asked.get(id), result ?? error);
  else if (method === "initialize") {
    const serverInfo = { name: "stdio", version: "1.0.0" };
    send({ id, result: { protocolVersion: "2025-06-18", capabilities: { tools: {} }, serverInfo } });
  } else if (method === "tools/list") {
    send({ id, result: { tools: Object.keys(tools).map((name) => ({ name, inputSchema: { type: "object" } })) } });
  } else if (method === "tools/call") tools[params.name](id, params.arguments, line);
  else if (id === undefined || flags.includes("--ignore-unknown")) continue;
  else if (flags.includes("--exit-on-unknown")) process.exit(1);
  else if (flags.includes("--hang-on-unknown")) await delay(600_000);
  else send({ id, error: { code: -32601, message: "Method not found" } });
}

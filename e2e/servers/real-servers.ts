import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { freePort } from "@/lib/platform/free-port";
import { ensureChromium } from "../support/chromium";

const PACKAGES = {
  browser: "@playwright/mcp",
  memory: "@modelcontextprotocol/server-memory",
  thinking: "@modelcontextprotocol/server-sequential-thinking",
  everything: "@modelcontextprotocol/server-everything",
} as const;
const START_MS = 60_000;

export type ServerName = keyof typeof PACKAGES;
/** All that Gatehouse is told of a server, so that every other setting has its default. */
export type Reach = { url: string } | { command: string; args: string[]; env?: Record<string, string> };

const manifestSchema = z.object({ version: z.string(), bin: z.record(z.string(), z.string()) });

function installed(folder: string, server: ServerName) {
  const root = path.join(folder, "node_modules", PACKAGES[server]);
  const { version, bin } = manifestSchema.parse(JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8")));
  return { version, program: path.join(root, Object.values(bin)[0] ?? "") };
}

/** The latest of each. Gives their names and versions. */
export function install(folder: string): string[] {
  const latest = Object.values(PACKAGES).map((name) => `${name}@latest`);
  fs.writeFileSync(path.join(folder, "package.json"), '{ "private": true }');
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", ["install", ...flags, ...latest], { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  return Object.entries(PACKAGES).map(([server, name]) => `${name} ${installed(folder, server as ServerName).version}`);
}

/** Servers that have no state yet. Those that are commands are started by whoever connects. */
export async function freshServers(folder: string) {
  const state = fs.mkdtempSync(path.join(folder, "state-"));
  const command = (server: ServerName) => ({ command: process.execPath, args: [installed(folder, server).program] });
  const port = String(await freePort());
  const flags = ["--headless", "--isolated", "--no-sandbox", "--executable-path", ensureChromium()];
  const browser = spawn(
    process.execPath,
    [...command("browser").args, ...flags, "--host", "127.0.0.1", "--port", port],
    {
      cwd: state,
      stdio: ["ignore", "ignore", "pipe"],
    },
  );
  const exited = once(browser, "exit");
  const tooLate = setTimeout(() => browser.kill(), START_MS);
  let said = "";
  await new Promise((resolve, reject) => {
    browser.stderr.on("data", (chunk) => (said += chunk).includes("Listening on") && resolve(undefined));
    void exited.then(() => reject(new Error(`${PACKAGES.browser} did not start:\n${said}`)), reject);
  }).finally(() => clearTimeout(tooLate));

  const reach: Record<ServerName, Reach> = {
    browser: { url: `http://127.0.0.1:${port}/mcp` },
    memory: { ...command("memory"), env: { MEMORY_FILE_PATH: path.join(state, "memory.jsonl") } },
    thinking: command("thinking"),
    everything: command("everything"),
  };
  return { reach, stop: () => (browser.kill(), exited) };
}

#!/usr/bin/env node
// Owns the `gatehouse` command, and the build that a clone runs before it.
import { parseArgs } from "node:util";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import { Cleanup } from "@/lib/platform/cleanup";
import { unusedDatabaseWarning } from "@/lib/platform/embedded";
import { log } from "@/lib/platform/log";
import { VERSION } from "@/lib/platform/package-info";
import { readProxies, setProxies } from "@/lib/platform/proxies";
import { readSettings } from "@/lib/platform/settings";
import { apply } from "./commands/apply";
import { auditVerify } from "./commands/audit-verify";
import { exportConfig } from "./commands/export";
import { resetLink } from "./commands/reset-link";
import { rotateDataKey } from "./commands/rotate-data-key";
import { start } from "./commands/start";
import { openInstance } from "./instance";

const COMMANDS = [start, apply, exportConfig, auditVerify, resetLink, rotateDataKey];

const HELP = `Gatehouse governs what AI agents do with tools.

Usage:
${COMMANDS.map(({ name, usage, summary }) => `  gatehouse ${`${name} ${usage}`.trim()}\n      ${summary}`).join("\n")}
  gatehouse --help | --version

Settings are environment variables: PORT, GATEHOUSE_HOST, GATEHOUSE_URL, DATABASE_URL, GATEHOUSE_DATA_DIR,
GATEHOUSE_SECRET_KEY, GATEHOUSE_ADMIN_KEY, GATEHOUSE_CONFIG and more, in docs/running.md.

With GATEHOUSE_ADMIN_KEY set, commands go to the server at GATEHOUSE_URL. Without it, they use the database directly,
as rotate-data-key always does.`;

class UsageError extends Error {}

async function main(args: string[], cleanup: Cleanup): Promise<number> {
  if (args.length === 0 || args.includes("--help") || args.includes("-h") || args[0] === "--version") {
    console.log(args[0] === "--version" ? VERSION : HELP);
    return 0;
  }
  const command = COMMANDS.find(({ name }) => name.split(" ").every((word, index) => args[index] === word));
  if (!command) throw new UsageError(`Unknown command "${args.join(" ")}". See gatehouse --help`);

  const rest = args.slice(command.name.split(" ").length);
  const { values, positionals, tokens } = parseArgs({
    args: rest,
    options: command.flags,
    strict: false,
    tokens: true,
  });
  const unknown = tokens.find(
    (token) => token.kind === "option" && command.flags?.[token.name]?.type !== typeof values[token.name],
  );
  if (unknown || positionals.length < command.operands.min || positionals.length > command.operands.max) {
    const cause = unknown ? `Cannot use ${rest[unknown.index]}. ` : "";
    throw new UsageError(`${cause}Usage: gatehouse ${command.name} ${command.usage}`.trim());
  }

  if (command !== start && !process.env.GATEHOUSE_LOG_LEVEL) log.level = "error";
  const settings = readSettings({ ...process.env });
  setProxies(readProxies(settings.environment));
  // `start` says it in its log, and beside its address.
  const warning = command !== start && unusedDatabaseWarning(settings);
  if (warning) console.error(`gatehouse: Warning: ${warning}`);
  return command.run({
    settings,
    operands: positionals,
    flags: values,
    instance: () => openInstance(settings, cleanup),
  });
}

function report(error: unknown): number {
  const issues = error instanceof GatehouseError ? (error.issues ?? []) : [];
  const lines =
    issues.length > 1
      ? issues.map(({ path, message }) => (path ? `${path}: ${message}` : message))
      : [messageOf(error)];
  for (const line of lines) console.error(`gatehouse: ${line}`);
  log.debug({ err: error }, "the command failed");
  return error instanceof UsageError ? 2 : 1;
}

const cleanup = new Cleanup();
const exitCode = await main(process.argv.slice(2), cleanup).catch(report);
await cleanup.run();
// Next keeps timers of its own alive. The empty write waits for a pipe to take what was printed.
process.stdout.write("", () => process.exit(exitCode));

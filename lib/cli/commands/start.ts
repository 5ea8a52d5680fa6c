import { tune } from "@/lib/server/node-tuning";
import { tuneHeap } from "@/lib/server/node-tuning/heap";
import { unusedDatabaseWarning } from "@/lib/platform/embedded";
import { log } from "@/lib/platform/log";
import type { Environment } from "@/lib/platform/settings";
import type { Command } from "./command";

/** npm cannot pass on `kill -9`, and the shell that it runs a script in may pass on no signal at all. */
const NPM_COMMANDS = ["start", "dev", "gatehouse", "npx"];
const PARENT_POLL_MS = 500;

function stopRequest({ npm_lifecycle_event: script = "" }: Environment): Promise<unknown> {
  return new Promise((resolve) => {
    // npm passes on a second copy of a signal, so the listeners stay.
    process.on("SIGTERM", resolve).on("SIGINT", resolve).on("SIGHUP", resolve).on("SIGBREAK", resolve);
    if (!NPM_COMMANDS.includes(script)) return;
    const parent = process.ppid;
    setInterval(() => process.ppid === parent || resolve(undefined), PARENT_POLL_MS).unref();
  });
}

export const start: Command = {
  name: "start",
  usage: "[--no-dashboard]",
  summary: "Serve the dashboard, the APIs and the job worker.",
  operands: { min: 0, max: 0 },
  flags: { "no-dashboard": { type: "boolean" }, dev: { type: "boolean" } },
  async run({ settings, flags }) {
    await tune("heap", settings.environment, tuneHeap);
    // Heard from the start, so that a signal during start-up still stops the database.
    const stopAsked = stopRequest(settings.environment);
    process.on("unhandledRejection", (error) => log.error({ err: error }, "an unexpected failure was not handled"));

    const { startServer } = await import("@/lib/server");
    const { createFirstAdminLink } = await import("@/lib/identity/password-links");
    const server = await startServer(
      settings,
      flags["no-dashboard"] ? undefined : flags.dev ? "development" : "production",
    );
    try {
      const link = await createFirstAdminLink(server.runtime);
      const invitation = link ? `\nCreate the first admin with this one-time link: ${link.url}` : "";
      const warning = unusedDatabaseWarning(settings);
      if (warning) {
        log.warn(warning);
        console.log(`Warning: ${warning}`);
      }
      if (server.runtime.database.warning) console.log(`Warning: ${server.runtime.database.warning}`);
      console.log(`Gatehouse is ready at ${settings.baseUrl}${invitation}`);
      await stopAsked;
      log.info("stopping");
    } finally {
      await server.stop();
    }
    return 0;
  },
};

import { databaseUrlFor } from "@/lib/cli/database-url";
import { commandLineActor } from "@/lib/cli/instance";
import { Cleanup } from "@/lib/platform/cleanup";
import type { Command } from "./command";

export const rotateDataKey: Command = {
  name: "admin rotate-data-key",
  usage: "",
  summary: "Replace the key that encrypts secrets and signs tokens, sessions and seals. Stop every replica first.",
  operands: { min: 0, max: 0 },
  async run({ settings }) {
    const rotation = await import("@/lib/server/rotate-data-key");
    const cleanup = new Cleanup();
    try {
      const url = await databaseUrlFor(settings, cleanup);
      const done = await rotation.rotateDataKey(settings, url, commandLineActor());
      const place = settings.databaseUrl ? `at ${URL.parse(url)?.host || "DATABASE_URL"}` : `in ${settings.dataDir}`;
      const lines = [
        `The database ${place} has a new data key.`,
        `Values encrypted again: ${done.values_encrypted}. Seals signed again: ${done.seals_signed}.`,
        `Everyone must sign in to the dashboard again. The audit's public key is now ${done.public_key}`,
        done.secret_key_changed
          ? "The previous secret key no longer opens this database: remove GATEHOUSE_PREVIOUS_SECRET_KEY."
          : 'Warning: The secret key is the same, and opens the new data key. If it has leaked, see "Rotate keys" in docs/operations.md.',
      ];
      if (done.seals_altered > 0)
        lines.push(`Warning: Seals that had been altered: ${done.seals_altered}. Run gatehouse audit verify.`);
      console.log(lines.join("\n"));
      return 0;
    } finally {
      await cleanup.run();
    }
  },
};

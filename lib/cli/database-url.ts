import type { Cleanup } from "@/lib/platform/cleanup";
import { hasEmbeddedDatabase, startEmbeddedPostgres } from "@/lib/platform/embedded";
import type { ProcessSettings } from "@/lib/platform/settings";

export const hasDatabase = ({ databaseUrl, dataDir }: ProcessSettings) =>
  databaseUrl !== undefined || hasEmbeddedDatabase(dataDir);

/** Where a command finds the database. An embedded one that is not running is started until the command ends. */
export async function databaseUrlFor(settings: ProcessSettings, cleanup: Cleanup): Promise<string> {
  if (!hasDatabase(settings))
    throw new Error(`There is no Gatehouse in ${settings.dataDir}: set GATEHOUSE_DATA_DIR or DATABASE_URL`);
  return settings.databaseUrl ?? cleanup.add(await startEmbeddedPostgres(settings.dataDir, { serving: false })).url;
}

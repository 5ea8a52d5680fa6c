// Owns what Gatehouse stands on: the database, settings, encryption, logs and outbound HTTP. It knows no feature.
import type { Cleanup } from "./cleanup";
import type { Cipher } from "./crypto";
import { openCipher } from "./data-key";
import { openDatabase, type Database } from "./database";
import { migrate } from "./migrate";
import { Notifications } from "./notifications";
import { readProxies, setProxies } from "./proxies";
import type { ProcessSettings } from "./settings";

export interface Platform {
  readonly settings: ProcessSettings;
  readonly database: Database;
  readonly notifications: Notifications;
  readonly cipher: Cipher;
  /** False in a one-off command, which must take on no jobs or timers. */
  readonly serving: boolean;
}

export async function startPlatform(
  { settings, databaseUrl, serving }: Pick<Platform, "settings" | "serving"> & { databaseUrl: string },
  cleanup: Cleanup,
): Promise<Platform> {
  setProxies(readProxies(settings.environment));
  const database = cleanup.add(await openDatabase(databaseUrl));
  await migrate(database.pool, { besideReplicas: serving });
  const cipher = await openCipher(database, settings);
  const notifications = cleanup.add(await Notifications.open(database));
  return { settings, database, notifications, cipher, serving };
}

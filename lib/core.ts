import type { AuditLog } from "@/lib/audit/audit-log";
import type { ConfigStore } from "@/lib/config/store";
import type { Cipher } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";
import type { Notifications } from "@/lib/platform/notifications";
import type { ProcessSettings } from "@/lib/platform/settings";

/** What every feature is started with. */
export interface Core {
  readonly settings: ProcessSettings;
  readonly database: Database;
  readonly notifications: Notifications;
  readonly cipher: Cipher;
  readonly config: ConfigStore;
  readonly audit: AuditLog;
  /** False in a one-off command, which must take on no jobs or timers. */
  readonly serving: boolean;
}

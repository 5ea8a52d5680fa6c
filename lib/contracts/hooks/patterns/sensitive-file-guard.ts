import { z } from "zod";

// Hooks store this list written out. Backups and variants such as `id_ed25519_sk` are covered by the matching instead.
const DEFAULT_PATTERNS = [
  ...[".env", ".env.*", ".env-*", ".env~", ".envrc", "*.pem", "*.key", "*.p12", "*.pfx", "*.jks", "*.ppk"],
  ...["id_rsa", "id_dsa", "id_ecdsa", "id_ed25519"],
  ...[".ssh/", ".aws/", ".kube/", ".gnupg/", ".azure/", ".config/gcloud/", ".docker/config.json"],
  ...[".npmrc", ".netrc", ".pypirc", ".pgpass", ".git-credentials", ".htpasswd", "etc/shadow"],
  "proc/*/environ",
];

const namesSchema = z
  .array(
    z
      .string()
      .trim()
      .max(500)
      .regex(/[^/\\.]/, "Name a file or a folder"),
  )
  .max(500);

export const sensitiveFileGuardSchema = z.strictObject({
  patterns: namesSchema
    .min(1, "Give at least one pattern")
    .default(DEFAULT_PATTERNS)
    .describe(
      "A call may mention these, but not open them or their backups. Case is ignored, '*' stands for any part of a name, and '/' joins folders.",
    ),
  except: namesSchema
    .default([])
    .describe("Files that may be opened although the list covers them, such as .env.example or *.pub."),
});
export type SensitiveFileGuardOptions = z.infer<typeof sensitiveFileGuardSchema>;

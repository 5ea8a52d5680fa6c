import { z } from "zod";

const DEFAULT_PATTERNS = [
  ...[".env", ".env.*", ".env-*", ".env~", ".envrc", "*.pem", "*.key", "*.p12", "*.pfx", "*.jks", "*.ppk"],
  ...["id_rsa", "id_dsa", "id_ecdsa", "id_ed25519"],
  ...[".ssh/", ".aws/", ".kube/", ".gnupg/", ".azure/", ".config/gcloud/", ".docker/config.json"],
  ...[".npmrc", ".netrc", ".pypirc", ".pgpass", ".git-credentials", ".htpasswd", "etc/shadow"],
  "proc/*/environ",
];

export const sensitiveFileGuardSchema = z.strictObject({
  patterns: z
    .array(
      z
        .string()
        .trim()
        .max(500)
        .regex(/[^/\\.]/, "Name a file or a folder"),
    )
    .min(1, "Give at least one pattern")
    .max(500)
    .default(DEFAULT_PATTERNS)
    .describe("File or folder names, ignoring case. '*' stands for any part of a name, and '/' joins folders."),
});
export type SensitiveFileGuardOptions = z.infer<typeof sensitiveFileGuardSchema>;

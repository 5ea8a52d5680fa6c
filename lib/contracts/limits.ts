const KIB = 1024;
const MIB = 1024 * KIB;

export const LIMITS = {
  webhookBodyBytes: 64 * KIB,
  requestBytes: 4 * MIB,
  toolResultBytes: 16 * MIB,
  jsonDepth: 128,
  auditPayloadBytes: 64 * KIB,
} as const;

/** `4194304` reads as `4 MiB`, for messages that name a limit. */
export function formatBytes(bytes: number): string {
  if (bytes % MIB === 0) return `${bytes / MIB} MiB`;
  return bytes % KIB === 0 ? `${bytes / KIB} KiB` : `${bytes} bytes`;
}

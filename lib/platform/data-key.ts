import { Cipher, randomToken } from "./crypto";
import { storedSecret } from "./data-dir";
import type { Database } from "./database";
import type { ProcessSettings } from "./settings";

const CONTEXT = "data key";

/**
 * Secrets are encrypted with a data key that the database holds under GATEHOUSE_SECRET_KEY,
 * so rotating that setting rewrites one value.
 */
export async function openCipher({ prisma }: Database, settings: ProcessSettings): Promise<Cipher> {
  const outer = new Cipher(settings.secretKey ?? storedSecret(settings.dataDir, "secret-key"));
  await prisma.installation.createMany({
    data: { id: 1, dataKey: outer.encrypt(randomToken(), CONTEXT) },
    skipDuplicates: true,
  });
  const { dataKey } = await prisma.installation.findFirstOrThrow();

  const opened = tryToOpen(outer, dataKey);
  if (opened) return new Cipher(opened);

  const rotated = settings.previousSecretKey && tryToOpen(new Cipher(settings.previousSecretKey), dataKey);
  if (!rotated) {
    const source = settings.secretKey ? "GATEHOUSE_SECRET_KEY" : `The secret key in ${settings.dataDir}`;
    throw new Error(`${source} does not fit this database: set GATEHOUSE_SECRET_KEY to the key it was set up with`);
  }
  await prisma.installation.updateMany({ data: { dataKey: outer.encrypt(rotated, CONTEXT) } });
  return new Cipher(rotated);
}

function tryToOpen(cipher: Cipher, sealed: string): string | undefined {
  try {
    return cipher.decrypt(sealed, CONTEXT);
  } catch {
    return undefined;
  }
}

import { Cipher, randomToken, type Retirement } from "./crypto";
import { storedSecret } from "./data-dir";
import type { Database, Transaction } from "./database";
import type { ProcessSettings } from "./settings";

const CONTEXT = "data key";
const retiredContext = (version: number) => `retired key ${version}`;

type RetiredRoot = Retirement & { readonly root: string };

export interface DataKeys {
  readonly cipher: Cipher;
  /** Whether it took GATEHOUSE_PREVIOUS_SECRET_KEY to open them. */
  readonly isUnderPreviousKey: boolean;
  /** Stores a new data key under GATEHOUSE_SECRET_KEY, and retires this one. */
  replace(retirement: Retirement): Promise<Cipher>;
}

const outerCipher = (settings: ProcessSettings) =>
  new Cipher(settings.secretKey ?? storedSecret(settings.dataDir, "secret-key"));

const cipherOf = (root: string, retired: readonly RetiredRoot[]) =>
  new Cipher(
    root,
    retired.map(({ root: old, ...retirement }) => ({ ...retirement, cipher: new Cipher(old) })),
  );

/**
 * Secrets are encrypted with a data key that the database holds under GATEHOUSE_SECRET_KEY,
 * so rotating that setting rewrites one value.
 */
export async function openCipher({ prisma, fence }: Database, settings: ProcessSettings): Promise<Cipher> {
  await prisma.installation.createMany({
    data: { id: 1, dataKey: outerCipher(settings).encrypt(randomToken(), CONTEXT) },
    skipDuplicates: true,
  });
  // On one connection, whose lock keeps the key from being replaced halfway.
  return prisma.$transaction(async (transaction) => {
    const { cipher } = await openDataKeys(transaction, settings);
    fence.expect(cipher.retired.length);
    return cipher;
  });
}

export async function openDataKeys(transaction: Transaction, settings: ProcessSettings): Promise<DataKeys> {
  const outer = outerCipher(settings);
  const store = (root: string) =>
    transaction.installation.updateMany({ data: { dataKey: outer.encrypt(root, CONTEXT) } });

  const { dataKey } = await transaction.installation.findFirstOrThrow();
  const opened = tryToOpen(outer, dataKey);
  const root = opened ?? (settings.previousSecretKey && tryToOpen(new Cipher(settings.previousSecretKey), dataKey));
  if (!root) {
    const source = settings.secretKey ? "GATEHOUSE_SECRET_KEY" : `The secret key in ${settings.dataDir}`;
    throw new Error(`${source} does not fit this database: set GATEHOUSE_SECRET_KEY to the key it was set up with`);
  }
  if (!opened) await store(root);

  const rows = await transaction.retiredKey.findMany({ orderBy: { version: "asc" } });
  const retired = rows.map(({ version, sealed }) => {
    const text = tryToOpen(new Cipher(root), sealed, retiredContext(version));
    if (!text) throw new Error(`Retired data key ${version} was altered: restore the table retired_keys from a backup`);
    return JSON.parse(text) as RetiredRoot;
  });

  return {
    cipher: cipherOf(root, retired),
    isUnderPreviousKey: !opened,
    async replace(retirement) {
      const [next, all] = [randomToken(), [...retired, { ...retirement, root }]];
      const cipher = cipherOf(next, all);
      await store(next);
      await transaction.retiredKey.deleteMany();
      await transaction.retiredKey.createMany({
        data: all.map((key, index) => ({
          version: index + 1,
          sealed: cipher.encrypt(JSON.stringify(key), retiredContext(index + 1)),
        })),
      });
      return cipher;
    },
  };
}

function tryToOpen(cipher: Cipher, sealed: string, context = CONTEXT): string | undefined {
  try {
    return cipher.decrypt(sealed, context);
  } catch {
    return undefined;
  }
}

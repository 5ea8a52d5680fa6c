import { createHash, randomUUID } from "node:crypto";
import { open, rename, rm, type FileHandle } from "node:fs/promises";
import { isRecord } from "../values.ts";

const PRIVATE = 0o600;
const NEWLINE = 0x0a;
const CHUNK_BYTES = 64 * 1024;
const MAX_STEM = 160;

/** A different plain file name for each namespace, also where the file system ignores case. */
export function fileStem(namespace: string): string {
  const stem = namespace.replace(/[^a-z0-9_-]/gu, (char) => Buffer.from(char).toString("hex").replace(/../g, "%$&"));
  if (stem.length <= MAX_STEM) return stem;
  return `${stem.slice(0, MAX_STEM)}~${createHash("sha256").update(namespace).digest("hex")}`;
}

/** Readers, and a restart after a crash, find the old text or the new, never a part. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    await withFile(await open(draft, "wx", PRIVATE), async (file) => {
      await file.writeFile(text);
      await file.sync();
    });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

/** Starts a new line first if a crash left the last one torn. */
export async function appendLine(path: string, line: string): Promise<void> {
  await withFile(await open(path, "a+", PRIVATE), async (file) => {
    const { size } = await file.stat();
    const torn = size > 0 && (await file.read(Buffer.alloc(1), 0, 1, size - 1)).buffer[0] !== NEWLINE;
    await file.appendFile(`${torn ? "\n" : ""}${line}\n`);
  });
}

/** The objects of a JSON Lines file from last to first, without the torn ones. Reads only as far as it is asked. */
export async function* recordsFromEnd(path: string): AsyncGenerator<Record<string, unknown>> {
  const file = await unlessMissing(open(path, "r"));
  if (!file) return;
  try {
    // The pieces of a line whose start has not been reached yet, last piece first.
    let pieces: Buffer[] = [];
    for (let end = (await file.stat()).size; end > 0; end -= CHUNK_BYTES) {
      const start = Math.max(0, end - CHUNK_BYTES);
      let chunk = (await file.read(Buffer.alloc(end - start), 0, end - start, start)).buffer;
      for (let at = chunk.lastIndexOf(NEWLINE); at !== -1; at = chunk.lastIndexOf(NEWLINE)) {
        yield* parseLine([...pieces, chunk.subarray(at + 1)]);
        [pieces, chunk] = [[], chunk.subarray(0, at)];
      }
      pieces.push(chunk);
    }
    yield* parseLine(pieces);
  } finally {
    await file.close();
  }
}

function parseLine(piecesFromEnd: Buffer[]): Record<string, unknown>[] {
  try {
    const record: unknown = JSON.parse(Buffer.concat(piecesFromEnd.reverse()).toString().trim());
    return isRecord(record) ? [record] : [];
  } catch {
    return [];
  }
}

export async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

async function withFile(file: FileHandle, work: (file: FileHandle) => Promise<void>): Promise<void> {
  try {
    await work(file);
  } finally {
    await file.close();
  }
}

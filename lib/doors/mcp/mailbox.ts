import { setTimeout as sleep } from "node:timers/promises";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import type { EndpointParts } from "./parts";

const TOPIC = "mcp-letter";
const UNCLAIMED_MS = 60_000;
const WRAPPING_DEPTH = 8;
/** The pauses between looks at whether a letter has been taken. */
const HAND_OVER_MS = [5, 10, 25, 60, 150, 250, 500, 1000, 1000];

/** Carries a message to whichever replica waits for it: in memory when that is this one, else through the database. */
export class Mailbox {
  private readonly readers = new Map<string, (letter: never) => void>();
  private readonly stops: (() => void)[];
  private collecting: Promise<unknown> = Promise.resolve();

  constructor(private readonly parts: Pick<EndpointParts, "database" | "notifications" | "cipher">) {
    this.stops = [
      parts.notifications.subscribe(TOPIC, (address) => this.readers.has(address) && this.collect([address])),
      parts.notifications.onReconnect(() => this.collect([...this.readers.keys()])),
    ];
  }

  /** Returns the way to stop. */
  open(address: string, reader: (letter: never) => void): () => void {
    this.readers.set(address, reader);
    return () => this.readers.delete(address);
  }

  async post(address: string, letter: object): Promise<void> {
    const reader = this.readers.get(address);
    if (reader) return reader(letter as never);
    await this.store(address, letter);
  }

  /** Like `post`, but waits until a replica has taken the letter. After false, none ever will. */
  async handOver(address: string, letter: object): Promise<boolean> {
    if (this.readers.has(address)) return this.post(address, letter).then(() => true);
    const where = await this.store(address, letter);
    const letters = this.parts.database.prisma.mcpLetter;
    for (const pause of HAND_OVER_MS) {
      await sleep(pause);
      if ((await letters.count({ where })) === 0) return true;
    }
    return (await letters.deleteMany({ where })).count === 0;
  }

  async sweep(): Promise<void> {
    const postedAt = { lt: new Date(Date.now() - UNCLAIMED_MS) };
    await this.parts.database.prisma.mcpLetter.deleteMany({ where: { postedAt } });
  }

  async close(): Promise<void> {
    for (const stop of this.stops) stop();
    await this.collecting;
  }

  private async store(address: string, letter: object): Promise<{ id: bigint }> {
    const { database, notifications, cipher } = this.parts;
    const data = { address, content: cipher.encrypt(stringifyJson(letter), address) };
    const stored = await database.prisma.mcpLetter.create({ data, select: { id: true } });
    await notifications.publish(TOPIC, address);
    return stored;
  }

  /** In turn, so that letters are read in the order they were posted. */
  private collect(addresses: string[]): Promise<void> {
    const { database, cipher } = this.parts;
    const collected = this.collecting.then(async () => {
      const letters = await database.prisma.$queryRaw<{ address: string; content: string }[]>`
        WITH taken AS (DELETE FROM mcp_letters WHERE address = ANY(${addresses}) RETURNING *)
        SELECT address, content FROM taken ORDER BY id`;
      for (const { address, content } of letters) {
        this.readers.get(address)?.(parseJson(cipher.decrypt(content, address), WRAPPING_DEPTH) as never);
      }
    });
    this.collecting = collected.catch(() => undefined);
    return collected;
  }
}

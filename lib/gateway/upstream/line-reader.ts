import { LIMITS } from "@/lib/contracts/limits";
import { deliverShared, PEEK_LENGTH, peekId } from "./deliver";
import { TOO_LARGE, type Sink } from "./exchange";

const NEWLINE = 0x0a;
/** A line past the limit is skipped so that other requests survive it, but not for ever. */
const ENDLESS_BYTES = 4 * LIMITS.toolResultBytes;

/** Cuts a child's output into messages, in linear time and bounded memory. */
export class LineReader {
  private parts: Buffer[] = [];
  private bytes = 0;
  private skipped?: { head: string; tail: string };

  constructor(private readonly sink: Sink) {}

  feed(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end !== -1; end = chunk.indexOf(NEWLINE, start)) {
      this.append(chunk.subarray(start, end));
      this.finishLine();
      start = end + 1;
    }
    if (start < chunk.length) this.append(chunk.subarray(start));
  }

  private append(part: Buffer): void {
    this.bytes += part.length;
    if (this.bytes <= LIMITS.toolResultBytes) return void this.parts.push(part);
    this.skipped ??= {
      head: Buffer.concat([...this.parts, part], PEEK_LENGTH).toString(),
      tail: this.parts.at(-1)?.subarray(-PEEK_LENGTH).toString() ?? "",
    };
    this.parts = [];
    this.skipped.tail = (this.skipped.tail + part.subarray(-PEEK_LENGTH).toString()).slice(-PEEK_LENGTH);
    if (this.bytes > ENDLESS_BYTES) this.sink.end(TOO_LARGE);
  }

  private finishLine(): void {
    const { parts, skipped } = this;
    this.parts = [];
    this.bytes = 0;
    this.skipped = undefined;
    if (skipped) return this.sink.lose(TOO_LARGE, peekId(skipped.head, skipped.tail));
    const line = Buffer.concat(parts).toString();
    if (/^\s*[{[]/.test(line)) deliverShared(line, this.sink);
  }
}

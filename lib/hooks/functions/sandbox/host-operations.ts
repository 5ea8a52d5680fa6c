import { randomUUID } from "node:crypto";
import type { ConsoleLine } from "@/lib/contracts/hooks/functions";
import { parseJson, RawNumber, type JsonObject } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";
import type { HostOperation } from "./guest";
import type { ConsoleCapture, StepEnd } from "./steps";

const URL_PARTS = "href origin protocol username password host hostname port pathname search hash".split(" ");
/** More than a run may have open, so that the refusal comes from the one place that counts them. */
const MAX_REQUESTS = 1000;

/** All that code in the sandbox can reach, and what one step has told it. An empty answer means no. */
export class HostOperations implements Record<HostOperation, (text: string) => string | undefined> {
  end: StepEnd | undefined;
  readonly requests: string[] = [];
  readonly lines: ConsoleLine[] = [];

  constructor(
    private readonly integerMark: string,
    private readonly capture?: ConsoleCapture,
  ) {}

  returned(json: string): undefined {
    this.end ??= { kind: "returned", json };
  }

  failed(json: string): undefined {
    this.end ??= { kind: "failed", message: String(JSON.parse(json)) };
  }

  request(json: string): undefined {
    if (this.requests.length < MAX_REQUESTS) this.requests.push(json);
  }

  /** Without text, says whether a line would be kept. */
  log(json: string): string | undefined {
    if (!this.capture || this.lines.length >= this.capture.maxLines) return undefined;
    if (!json) return "yes";
    const { level, text } = JSON.parse(json) as Record<string, unknown>;
    // Scrubbed first, so that the cut cannot leave half of a secret.
    const scrubbed = scrubValues(String(text), this.capture.secrets);
    const { maxLineLength } = this.capture;
    const isCut = scrubbed.length > maxLineLength;
    this.lines.push({ level: String(level), text: isCut ? `${scrubbed.slice(0, maxLineLength - 1)}…` : scrubbed });
    return undefined;
  }

  /** The same JSON with each long integer as a marked string, if it has any. */
  mark(json: string): string | undefined {
    if (!/\d{16}/.test(json)) return undefined;
    const { integerMark } = this;
    let found = false;
    const marked = JSON.stringify(parseJson(json, 4), function (this: JsonObject, key, value: unknown) {
      const given = this[key];
      if (!(given instanceof RawNumber) || !/^-?\d+$/.test(given.text)) return value;
      found = true;
      return integerMark + given.text;
    });
    return found ? marked : undefined;
  }

  random(): string {
    return String(Math.random());
  }

  uuid(): string {
    return randomUUID();
  }

  url(json: string): string {
    const url = new URL(...(JSON.parse(json) as [string, string?]));
    const parts = URL_PARTS.map((part) => [part, url[part as keyof URL]]);
    return JSON.stringify({ ...Object.fromEntries(parts), query: [...url.searchParams] });
  }

  base64(json: string): string {
    const [direction, text] = JSON.parse(json) as [string, string];
    return JSON.stringify(direction === "encode" ? btoa(text) : atob(text));
  }
}

import { scrubValues } from "@/lib/engine/scrub";

const KEPT_LENGTH = 2000;
const QUOTED_LENGTH = 300;
/** Percent-encoding makes nine characters of one, at most. */
const ENCODED_GROWTH = 9;
const MASK = "***";

/** The end of what a command wrote to stderr. Values are hidden before any cut, because a piece of one is not known again. */
export class ErrorOutput {
  private readonly hidden: readonly string[];
  /** How much at the start of a cut output may be the rest of a value. */
  private readonly margin: number;
  private text = "";
  private isCut = false;

  constructor(hidden: readonly string[]) {
    // The longest first, since one may hold another.
    this.hidden = hidden.filter(({ length }) => length > MASK.length).sort((one, other) => other.length - one.length);
    this.margin = ENCODED_GROWTH * (this.hidden[0]?.length ?? 0);
  }

  add(chunk: string): void {
    const text = this.text + chunk;
    this.text = text.slice(-(KEPT_LENGTH + this.margin));
    this.isCut ||= this.text.length < text.length;
  }

  /** The line that most likely says why the command ended. */
  lastWords(): string | undefined {
    const masked = this.hidden.reduce((text, value) => text.replaceAll(value, MASK), this.text);
    // An inherited proxy's URL may hold a login.
    const output = scrubValues(masked, this.hidden, MASK).replace(/(?<=:\/\/)[^\s/]+@/g, `${MASK}@`);
    const lines = output
      .slice(this.isCut ? this.margin : 0)
      .split("\n")
      .filter((line) => line.trim());
    return (lines.findLast((line) => /^\w*error\b/i.test(line)) ?? lines.at(-1))?.trim().slice(0, QUOTED_LENGTH);
  }
}

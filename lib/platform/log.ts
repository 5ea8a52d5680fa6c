import { pino, stdSerializers } from "pino";
import { messageOf } from "@/lib/contracts/errors";

const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"];
const wanted = process.env.GATEHOUSE_LOG_LEVEL ?? "";

/** JSON lines on stderr; stdout is for what a command prints. Pass an error as `{ err }`. */
export const log = pino(
  {
    level: LEVELS.includes(wanted) ? wanted : "info",
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    serializers: {
      // Other properties of an error can hold a row, a request or its headers.
      err: (error: unknown) => {
        if (!(error instanceof Error)) return { message: messageOf(error) };
        const { type, message, stack } = stdSerializers.err(error);
        return { type, message: message || messageOf(error), stack };
      },
    },
  },
  process.stderr,
);

const FLOOD_LINES_A_SECOND = 10;
const flood = { second: 0, lines: 0, dropped: 0 };

/** For an error that every call may meet at once, as when the database is down. It says how many lines it left out. */
export function logFlood(fields: object, message: string): void {
  const second = Math.floor(Date.now() / 1000);
  if (second !== flood.second) Object.assign(flood, { second, lines: 0 });
  if (++flood.lines > FLOOD_LINES_A_SECOND) return void flood.dropped++;
  log.error({ ...fields, dropped_before: flood.dropped || undefined }, message);
  flood.dropped = 0;
}

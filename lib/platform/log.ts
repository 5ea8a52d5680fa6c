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

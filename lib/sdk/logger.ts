const LEVELS = ["debug", "info", "warn", "error", "silent"] as const;
type Level = (typeof LEVELS)[number];

export interface LoggingOptions {
  level?: Level;
  format?: "json" | "pretty";
}

type Fields = Record<string, string | number | undefined>;
export type Logger = Record<Exclude<Level, "silent">, (message: string, fields?: Fields) => void>;

/** Writes to stderr, one line an entry. Fields are quoted, so a caller's text cannot forge a line. */
export function createLogger(name: string, { level = "info", format = "pretty" }: LoggingOptions = {}): Logger {
  if (!LEVELS.includes(level)) throw new TypeError(`Unknown log level "${level}". Use ${LEVELS.join(", ")}`);

  function writerFor(own: Level): Logger["info"] {
    if (LEVELS.indexOf(own) < LEVELS.indexOf(level)) return () => {};
    return (message, fields = {}) => {
      const time = new Date().toISOString();
      const line =
        format === "json"
          ? JSON.stringify({ time, level: own, name, message, ...fields })
          : `${time} ${own} [${name}] ${message}${pairs(fields)}`;
      process.stderr.write(`${line}\n`);
    };
  }
  return { debug: writerFor("debug"), info: writerFor("info"), warn: writerFor("warn"), error: writerFor("error") };
}

function pairs(fields: Fields): string {
  return Object.entries(fields)
    .map(([key, value]) => (value === undefined ? "" : ` ${key}=${JSON.stringify(value)}`))
    .join("");
}

/** Runs a step whose failure must not stop what follows it. */
export async function attempt(logger: Logger, what: string, step: () => unknown): Promise<void> {
  try {
    await step();
  } catch (error) {
    logger.error(`${what} failed`, { error: String(error) });
  }
}

import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { LIMITS } from "@/lib/contracts/limits";
import { endWithUs } from "@/lib/platform/end-with-us";
import { signalTree, spawnCommand } from "./command-process";
import { ErrorOutput } from "./error-output";
import { failure, type Channel, type Exchange, type Sink } from "./exchange";
import { LineReader } from "./line-reader";
import { checkFolder, whyNotStarted } from "./start-problems";

const KILL_AFTER_MS = 1000;
const OUTPUT_GRACE_MS = 100;
const MAX_UNREAD_BYTES = 8 * LIMITS.requestBytes;

export interface Command {
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly cwd?: string;
  /** What its error output must not show. */
  readonly hidden: readonly string[];
}

const running = new Set<StdioChannel>();
process.on("exit", () => running.forEach((channel) => channel.signal("SIGKILL")));

/** A child process in a group of its own, so that whatever it starts ends with it. */
export class StdioChannel implements Channel {
  readonly hasStreams = false;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly exited: Promise<void>;

  constructor(spec: Command, sink: Sink) {
    if (spec.cwd) checkFolder(spec.cwd);
    const child = (this.child = spawnCommand(spec.command, spec.args, spec));
    const errorOutput = new ErrorOutput(spec.hidden);
    running.add(this);
    endWithUs(child, "KILL", "group");
    this.exited = new Promise((resolve) => {
      child.on("error", (error: NodeJS.ErrnoException) => {
        running.delete(this);
        resolve();
        sink.end(failure("not_sent", whyNotStarted(spec.command, error.code)));
      });
      child.once("exit", (code, signal) => {
        this.signal("SIGKILL");
        running.delete(this);
        resolve();
        const message = `The server's process ended (${signal ?? `exit code ${code}`})`;
        const end = () => sink.end(failure("unknown", message, { hint: "dropped", detail: errorOutput.lastWords() }));
        // Its last output is still on the way, but a process that left the group may hold the pipes open.
        child.once("close", end);
        setTimeout(end, OUTPUT_GRACE_MS).unref();
      });
    });
    const reader = new LineReader(sink);
    child.stdout.on("data", (chunk: Buffer) => reader.feed(chunk));
    child.stderr.setEncoding("utf8").on("data", (text: string) => errorOutput.add(text));
    // A broken pipe means that the process is ending, which is reported above.
    child.stdin.on("error", () => {});
  }

  request(exchange: Exchange, body: string): void {
    if (this.child.stdin.writableLength < MAX_UNREAD_BYTES) this.child.stdin.write(`${body}\n`);
    else exchange.settle(failure("not_sent", "The server's process is not reading its input"));
  }

  async post(body: string): Promise<void> {
    if (this.child.stdin.writableLength < MAX_UNREAD_BYTES) this.child.stdin.write(`${body}\n`);
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    this.signal("SIGTERM");
    const timer = setTimeout(() => this.signal("SIGKILL"), KILL_AFTER_MS);
    await this.exited;
    clearTimeout(timer);
    for (const pipe of this.child.stdio) pipe?.destroy();
  }

  signal(signal: NodeJS.Signals): void {
    if (running.has(this)) signalTree(this.child, signal);
  }
}

import { randomUUID } from "node:crypto";
import { PassThrough, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { Server } from "@modelcontextprotocol/server";
import { serveStdio, StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { attempt } from "../logger.ts";
import { always } from "./client-id.ts";
import type { Transport, TransportHost } from "./transport.ts";

export function stdioTransport({ createServer, logger }: TransportHost): Transport {
  let realWrite: typeof process.stdout.write;

  return {
    // One stray `console.log` would corrupt the stream, so all but the protocol goes to stderr.
    prepare() {
      realWrite = process.stdout.write;
      process.stdout.write = process.stderr.write.bind(process.stderr);
      return () => void (process.stdout.write = realWrite);
    },

    async open(onEnd) {
      const output = new Writable({
        write: (chunk: Buffer, _encoding, done) => void realWrite.call(process.stdout, chunk, undefined, () => done()),
      });
      // The end of stdin is kept from the transport, which would drop the calls under way.
      const input = process.stdin.pipe(new PassThrough(), { end: false });
      const ended = () => void setImmediate(onEnd);
      process.stdin.once("end", ended);
      process.stdout.on("error", ended);
      input.once("pause", ended);

      let server: Server | undefined;
      const identify = always(randomUUID());
      const handle = serveStdio(() => (server = createServer(identify)), {
        transport: new StdioServerTransport(input, output),
        onerror: (error) => logger.warn("bad message", { error: error.message }),
      });

      return {
        toolsChanged: () => void attempt(logger, "Announcing new tools", () => server?.sendToolListChanged()),
        async close() {
          input.off("pause", ended);
          process.stdin.off("end", ended).unpipe(input).pause();
          await handle.close();
          await finished(output.end());
          process.stdout.off("error", ended);
        },
      };
    },
  };
}

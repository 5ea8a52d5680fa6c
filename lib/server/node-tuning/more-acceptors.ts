import { spawn, type StdioOptions } from "node:child_process";
import { once } from "node:events";
import type http from "node:http";
import net from "node:net";
import { log } from "@/lib/platform/log";

const COPIES = 31;
const SEND_BACK = "process.on('message', (_, handle) => process.send('', handle, () => handle.close()))";

/**
 * Node accepts one connection from a listening socket in each turn of its event loop. Under load the turns are long,
 * and new callers would wait for seconds in the kernel's queue, where they cannot even be told 503. Each copy of the
 * socket accepts one more, and the only way to make a copy is to have another process send it back.
 */
export async function addAcceptors(server: http.Server, backlog: number): Promise<{ close(): void }> {
  // Windows accepts many at once already.
  const copies = process.platform === "win32" ? [] : await copySocket(server);
  const acceptors = copies.map((copy) =>
    net
      .createServer({ allowHalfOpen: true, noDelay: true }, (socket) => server.emit("connection", socket))
      .on("error", (error) => log.warn({ err: error }, "connections may be accepted slowly under load"))
      .listen(copy, backlog),
  );
  return { close: () => acceptors.forEach((acceptor) => acceptor.close()) };
}

async function copySocket(server: http.Server): Promise<unknown[]> {
  const copies: unknown[] = [];
  const env = { PATH: process.env.PATH } as unknown as NodeJS.ProcessEnv;
  const stdio: StdioOptions = ["ignore", "ignore", "ignore", "ipc"];
  const copier = spawn(process.execPath, ["-e", SEND_BACK], { env, stdio, timeout: 20_000 });
  // The bare handle: given a server, the other process would accept connections itself.
  const askForCopy = () => copier.send("", (server as unknown as { _handle: net.Server })._handle);
  copier.once("spawn", askForCopy);
  copier.on("message", (_message, copy) => (copies.push(copy) < COPIES ? askForCopy() : copier.disconnect()));
  await once(copier, "exit");
  return copies;
}

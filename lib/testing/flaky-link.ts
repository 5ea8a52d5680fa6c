import { once } from "node:events";
import net from "node:net";

/** A TCP relay to the tests' Postgres that can be cut and mended. */
export async function flakyLink(databaseUrl: string) {
  const target = new URL(databaseUrl);
  const sockets = new Set<net.Socket>();
  let isUp = true;
  const server = net.createServer((near) => {
    if (!isUp) return near.destroy();
    const far = net.connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from.setNoDelay());
      from
        .on("error", () => undefined)
        .on("close", () => (sockets.delete(from), to.destroy()))
        .pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = new URL(databaseUrl);
  url.port = String((server.address() as net.AddressInfo).port);
  const cut = () => {
    isUp = false;
    for (const socket of sockets) socket.destroy();
  };
  return { url: url.href, cut, mend: () => void (isUp = true), close: () => (cut(), void server.close()) };
}

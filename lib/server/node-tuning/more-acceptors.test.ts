import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { text } from "node:stream/consumers";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { addAcceptors } from "./more-acceptors";

test.runIf(process.platform === "linux")("waiting connections are accepted together, and served", async () => {
  const server = http.createServer((request, response) => response.end(request.socket.remoteAddress));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const acceptors = await addAcceptors(server, 511);
  let accepted = 0;
  server.on("connection", () => accepted++);

  const clients = Array.from({ length: 30 }, () => net.connect(port, "127.0.0.1"));
  for (let turn = 0; turn < 5; turn++) await nextTurn();
  expect(accepted).toBe(30);
  for (const client of clients) client.write("GET / HTTP/1.0\r\n\r\n");
  for (const answer of await Promise.all(clients.map(text))) expect(answer).toMatch(/^HTTP\/1.1 200.*127\.0\.0\.1$/s);

  acceptors.close();
  await once(server.close(), "close");
  await expect(once(net.connect(port, "127.0.0.1"), "connect")).rejects.toThrow("ECONNREFUSED");
});

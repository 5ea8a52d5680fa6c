import { once } from "node:events";
import net from "node:net";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { createDatabase } from "@/lib/testing/postgres";
import { openDatabase } from "./database";

/** Signed in, a made-up process id, and ready for a query. */
const WELCOME = Buffer.from("520000000800000000" + "4b0000000c0000000100000001" + "5a0000000549", "hex");
const GOODBYE = "X".charCodeAt(0);

/** A pooler in front of a real Postgres. In transaction mode, its clients take turns on one session. */
async function startPooler(mode) {
  const url = new URL(await createDatabase());
  const direct = url.href;
  const sockets = [];
  const openSession = async () => {
    const client = new pg.Client(direct).on("error", () => undefined);
    await client.connect();
    const session = { stream: client.connection.stream.removeAllListeners("data"), user: undefined };
    sockets.push(session.stream.on("data", (chunk) => session.user.write(chunk)));
    return session;
  };
  const common = mode === "transaction" ? await openSession() : undefined;
  const server = net.createServer(async (socket) => {
    sockets.push(socket.on("error", () => undefined));
    await once(socket, "data");
    const session = common ?? (await openSession());
    socket.on("data", (chunk) => {
      if (chunk[0] === GOODBYE) return socket.end();
      session.user = socket;
      session.stream.write(chunk);
    });
    socket.write(WELCOME);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => (sockets.forEach((socket) => socket.destroy()), void server.close()));
  url.port = String(server.address().port);
  return `${url.href}?sslmode=disable`;
}

test.for([
  ["transaction", expect.stringMatching(/transaction mode.*LISTEN.*Prepared statements/)],
  ["session", undefined],
])("a pooler in %s mode", async ([mode, warning]) => {
  const database = await openDatabase(await startPooler(mode));
  await database.close();
  expect(database.warning).toEqual(warning);
});

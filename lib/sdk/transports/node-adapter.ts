import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeStream } from "node:stream/web";

export function toWebRequest(incoming: IncomingMessage, outgoing: ServerResponse, origin: string): Request {
  const left = new AbortController();
  outgoing.once("close", () => outgoing.writableFinished || left.abort());
  const headers = Object.entries(incoming.headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  const hasBody = incoming.method !== "GET" && incoming.method !== "HEAD";
  const init = {
    method: incoming.method,
    headers,
    signal: left.signal,
    body: hasBody ? bodyOf(incoming) : undefined,
    duplex: "half" as const,
  };
  return new Request(origin + (incoming.url?.startsWith("/") ? incoming.url : "/"), init);
}

/** Unlike `Readable.toWeb`, giving up on this leaves the socket open for the refusal. */
function bodyOf(incoming: IncomingMessage): ReadableStream<Uint8Array> {
  const chunks = incoming.iterator({ destroyOnReturn: false });
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value as Uint8Array);
      },
    },
    { highWaterMark: 0 },
  );
}

export async function sendWebResponse(
  response: Response,
  extraHeaders: Record<string, string>,
  outgoing: ServerResponse,
): Promise<void> {
  outgoing.statusCode = response.status;
  for (const [name, value] of response.headers) outgoing.appendHeader(name, value);
  for (const [name, value] of Object.entries(extraHeaders)) outgoing.setHeader(name, value);
  // What is left of the request is discarded. Closing on a client that is still sending would lose it the answer.
  outgoing.once("finish", () => outgoing.req.removeAllListeners("readable").resume());

  if (!response.body || response.headers.get("content-type")?.startsWith("application/json")) {
    outgoing.end(Buffer.from(await response.arrayBuffer()));
    return;
  }
  outgoing.flushHeaders();
  // A client that leaves in the middle of a stream is no fault of the server's.
  await pipeline(Readable.fromWeb(response.body as NodeStream), outgoing).catch(() => {});
}

export function refusal(status: number, message: string): Response {
  return Response.json({ jsonrpc: "2.0", id: null, error: { code: -32600, message } }, { status });
}

import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import {
  ADDRESS_HEADER,
  API_HEADERS,
  REQUEST_ID_HEADER,
  tooLarge,
  type HttpReply,
  type HttpRequest,
} from "@/lib/platform/exchange";

export function fromWebRequest(request: Request): HttpRequest {
  const url = new URL(request.url);
  return {
    id: request.headers.get(REQUEST_ID_HEADER) ?? randomUUID(),
    method: request.method,
    path: url.pathname,
    query: url.searchParams,
    address: request.headers.get(ADDRESS_HEADER) ?? "",
    signal: request.signal,
    header: (name) => request.headers.get(name) ?? undefined,
    async body(maxBytes) {
      if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge(maxBytes);
      const reader = request.body?.getReader();
      const chunks: Uint8Array[] = [];
      let size = 0;
      for (let next = await reader?.read(); next?.value; next = await reader?.read()) {
        size += next.value.length;
        if (size > maxBytes) throw tooLarge(maxBytes);
        chunks.push(next.value);
      }
      return Buffer.concat(chunks);
    },
  };
}

export function toWebResponse({ status, headers, body }: HttpReply): Response {
  const entries = Object.entries({ ...API_HEADERS, ...headers }).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
  const content =
    typeof body === "object" ? (Readable.toWeb(Readable.from(body, { objectMode: false })) as ReadableStream) : body;
  return new Response(content || null, { status, headers: entries });
}

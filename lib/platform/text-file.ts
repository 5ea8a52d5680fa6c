import { GatehouseError } from "@/lib/contracts/errors";

/** Reads a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark, any line ends. */
export function decodeTextFile(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [readable = ""] = new TextDecoder(encoding).decode(bytes).split("\uFFFD", 1);
    const line = readable.split("\n").length;
    throw new GatehouseError(
      "invalid_request",
      `Line ${line} is not valid ${encoding.toUpperCase()}: save the file as UTF-8`,
    );
  }
  if (text.includes("\0")) throw new GatehouseError("invalid_request", "The file is not text: save it as UTF-8");
  return text.replace(/^\uFEFF+/, "").replace(/\r\r?\n|\r/g, "\n");
}

function detectEncoding([first, second]: Uint8Array): string {
  // Without a mark, UTF-16 shows by the zero byte of its first character, which is ASCII in any document we read.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

/** The same for a file too large to hold. Line ends are left as they are. */
export async function* decodeTextStream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(detectEncoding(chunk));
    yield decoder.decode(chunk, { stream: true });
  }
}

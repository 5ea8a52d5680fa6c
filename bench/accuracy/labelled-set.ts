import { z } from "zod";
import type { Range } from "@/lib/engine/text/spans";

export class InputError extends Error {}

export interface Sample {
  readonly line: number;
  readonly text: string;
  /** Offsets are those of a JavaScript string. */
  readonly spans: readonly (Range & { readonly label: string })[];
}

const offset = z.int().min(0);
const sampleSchema = z.object({
  text: z.string(),
  entities: z.array(z.object({ start: offset, end: offset, label: z.string().min(1), text: z.string().optional() })),
});

/** Reads JSON Lines of `{text, entities: [{start, end, label}]}`, whose offsets count code points. */
export function parseLabelledSet(bytes: Uint8Array): Sample[] {
  const samples = linesOf(bytes).flatMap((line, index) => (line.trim() ? [parseSample(line.trim(), index + 1)] : []));
  if (samples.length === 0) throw new InputError("it holds no texts");
  return samples;
}

function linesOf(bytes: Uint8Array): string[] {
  const encoding = encodingOf(bytes);
  const split = (text: string) => text.split(/\r\n?|\n/);
  try {
    return split(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const line = split(new TextDecoder(encoding).decode(bytes)).findIndex((text) => text.includes("\ufffd")) + 1;
    throw new InputError(`line ${line} is not valid ${encoding.toUpperCase()}. Save the file as UTF-8`);
  }
}

/** JSON starts with an ASCII character, so UTF-16 shows even without its byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function parseSample(source: string, line: number): Sample {
  const fault = (message: string) => new InputError(`line ${line}: ${message}`);
  let json: unknown;
  try {
    json = JSON.parse(source);
  } catch (error) {
    throw fault(`expected one JSON object on each line (${(error as Error).message})`);
  }
  const { data, error } = sampleSchema.safeParse(json);
  if (!data) throw fault(error.issues.map(({ path, message }) => [path.join("."), message].join(" ").trim())[0] ?? "");

  const offsets = [0];
  let length = 0;
  for (const character of data.text) offsets.push((length += character.length));
  const spans = data.entities.map((entity, index) => {
    const [start, end] = [offsets[entity.start], offsets[entity.end]];
    const place = `entities.${index} (${entity.start} to ${entity.end})`;
    if (start === undefined || end === undefined || start >= end) {
      throw fault(`${place} is no part of a text of ${offsets.length - 1} code points`);
    }
    const covered = data.text.slice(start, end);
    if (entity.text !== undefined && entity.text !== covered) {
      throw fault(
        `${place} covers ${JSON.stringify(covered)}, not ${JSON.stringify(entity.text)}. Offsets count code points`,
      );
    }
    return { start, end, label: entity.label };
  });
  return { line, text: data.text, spans };
}

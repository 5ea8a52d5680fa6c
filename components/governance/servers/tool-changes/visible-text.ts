import { isJsonObject, type Json } from "@/lib/contracts/json";

/** Characters that a model reads and a person cannot see. */
const INVISIBLE = /[^\P{Cc}\n\t]|[\p{Cf}\p{Co}\p{Cs}\p{Default_Ignorable_Code_Point}]/gu;

const reveal = (text: string) =>
  text.replace(INVISIBLE, (char) => `⟨U+${char.codePointAt(0)?.toString(16).toUpperCase()}⟩`);

/** The same value, with each invisible character in its strings and keys written out. */
export function withVisibleText(value: Json): Json {
  if (typeof value === "string") return reveal(value);
  if (Array.isArray(value)) return value.map(withVisibleText);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [reveal(key), withVisibleText(member)]));
}

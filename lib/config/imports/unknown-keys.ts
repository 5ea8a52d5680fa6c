import { valueAt, type Path } from "@/lib/config/paths";
import { joinPath, type Issue } from "@/lib/contracts/errors";
import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import type { HookServerFile } from "./hook-server-file";

const REFUSING: unknown[] = ["deny", "block", "rate_limit"];

/** A key that was not read may be a misspelt restriction. It refuses the import, unless it plainly cannot be one. */
export function unknownKeys(document: JsonObject, file: HookServerFile): { notes: Issue[]; problems: Issue[] } {
  const notes: Issue[] = [];
  const problems: Issue[] = [];
  for (const path of unreadPaths(document, file, [])) {
    const harmless = whyHarmless(document, path);
    const message = harmless
      ? `Left out: ${harmless}`
      : `Unknown key "${path.at(-1)}". Leaving it out could weaken the policy: correct it or remove it`;
    (harmless ? notes : problems).push({ path: joinPath(...path), message });
  }
  return { notes, problems };
}

function whyHarmless(document: JsonObject, path: Path): string | undefined {
  const [section, list] = path;
  if (section === "health") return "Gatehouse reports its own health";
  if (section === "arcade" || list === "tool_registry") return "not a known key";
  if (section === "pii" && list === "types" && valueAt(document, path) === false) return "not a known type, and off";
  if (list === "rules" && REFUSING.includes(valueAt(document, [...path.slice(0, 3), "action"]))) {
    return "not a known key. The rule refuses calls whatever it says";
  }
  return undefined;
}

function unreadPaths(given: unknown, read: unknown, path: Path): Path[] {
  if (given === read || !(isJsonObject(given) || Array.isArray(given))) return [];
  return Object.entries(given).flatMap(([key, value]) =>
    Object.hasOwn(read as object, key)
      ? unreadPaths(value, (read as JsonObject)[key], [...path, key])
      : [[...path, key]],
  );
}

import { LRUCache } from "lru-cache";
import { isJsonObject, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import type { Classification } from "@/lib/contracts/gateway/tools";
import type { ToolFacts } from "@/lib/engine";

interface ForeignTool {
  readonly toolkit: string;
  readonly name: string;
  readonly version?: string | null;
  readonly metadata?: JsonObject | null;
}

/** The engine remembers each filter's verdict on the same object. */
const known = new LRUCache<string, ToolFacts>({
  maxSize: 8_000_000,
  sizeCalculation: (_facts, key) => key.length + 200,
});

/** What hooks see of a tool that another gateway describes. */
export function factsOf({ toolkit, name, version, metadata }: ForeignTool, secretNames: readonly string[]): ToolFacts {
  const key = stringifyJson([toolkit, name, version, metadata, secretNames]);
  let facts = known.get(key);
  if (!facts) {
    facts = {
      name: `${toolkit}_${name}`,
      toolkit,
      upstreamName: name,
      version: version ?? "",
      source: "connector",
      classification: classify(metadata?.behavior),
      metadata: metadata ?? undefined,
      secretNames,
    };
    known.set(key, facts);
  }
  return facts;
}

/** The flags decide. The list of operations counts only where a flag is left out. */
function classify(behavior: unknown): Classification {
  if (!isJsonObject(behavior)) return "WRITE";
  const operations = Array.isArray(behavior.operations) ? behavior.operations : [];
  if (behavior.read_only === true) return "READ";
  if ((behavior.destructive ?? operations.includes("delete")) === true) return "DESTRUCTIVE";
  const onlyReads = operations.length > 0 && operations.every((operation) => operation === "read");
  return onlyReads && behavior.read_only !== false ? "READ" : "WRITE";
}

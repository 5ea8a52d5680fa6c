import YAML from "yaml";
import { serverKindsOf } from "./hook-server-file";

const NUMBERS: unknown[] = ["weight", "fetch_interval_seconds"];
const PAYLOADS: unknown[] = ["inputs", "output"];

const keyOf = (node: unknown) => (YAML.isPair(node) && YAML.isScalar(node.key) ? node.key.value : undefined);

/** A hook server reads `user_id: 007` as the text "007". Read as the number 7, the rule would miss its user. */
export function keepHookServerSpelling(document: YAML.Document): void {
  const keys = YAML.isMap(document.contents) ? document.contents.items.map((pair) => String(keyOf(pair))) : [];
  if (serverKindsOf(keys).length === 0) return;
  YAML.visit(document, {
    Pair: (_key, pair) => ([...NUMBERS, ...PAYLOADS].includes(keyOf(pair)) ? YAML.visit.SKIP : undefined),
    Scalar(_key, scalar) {
      const isText = scalar.value === null || typeof scalar.value === "string" || typeof scalar.value === "symbol";
      if (!isText && scalar.source && scalar.source !== String(scalar.value)) scalar.value = scalar.source;
    },
  });
}

import { stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { AlsoSent } from "@/lib/engine";

/** A client's answers during one call, for its record. */
export class KeptAnswers {
  readonly rounds: JsonObject[] = [];
  #length = 0;

  add(answers: JsonObject): void {
    // The record is cut at this length anyway.
    if (this.#length > LIMITS.auditPayloadBytes) return;
    this.rounds.push(answers);
    this.#length += stringifyJson(answers).length;
  }
}

/** A record's `also_sent`. */
export function allAlsoSent(withRequest: AlsoSent | undefined, later: KeptAnswers | undefined): JsonObject | undefined {
  if (!withRequest && !later) return undefined;
  const { _meta, answers: ahead } = withRequest ?? {};
  const answers = [...(ahead ? [ahead] : []), ...(later?.rounds ?? [])];
  return { ...(_meta && { _meta }), ...(answers.length > 0 && { answers }) };
}

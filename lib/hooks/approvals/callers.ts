import { validate as isUuid } from "uuid";
import type { Call } from "@/lib/engine";
import type { Transaction } from "@/lib/platform/database";
import type { Row } from "./records";

type Callers = Pick<Row, "initiators" | "keyMakers">;

/** Who besides its user may have made a call. The key is read from the table, since it may have just been revoked. */
export async function callersOf(transaction: Transaction, call: Call): Promise<Callers> {
  const { holders = [], keyMakers = [], keyId = "" } = call;
  const where = { id: keyId };
  const key = isUuid(keyId) ? await transaction.apiKey.findUnique({ where, select: { makers: true } }) : null;
  return { initiators: [...holders], keyMakers: key?.makers ?? [...keyMakers] };
}

/** Whoever makes a call that joins a pending request has a stake in it too. */
export async function addCallers(transaction: Transaction, known: Callers & Pick<Row, "id">, more: Callers) {
  const fresh = (field: keyof Callers) => more[field].filter((person) => !known[field].includes(person));
  const [initiators, keyMakers] = [fresh("initiators"), fresh("keyMakers")];
  if (initiators.length + keyMakers.length === 0) return;
  const data = { initiators: { push: initiators }, keyMakers: { push: keyMakers } };
  await transaction.approval.updateMany({ where: { id: known.id }, data });
}

import { createHmac } from "node:crypto";
import { canonicalJson, parseJson, stringifyJson } from "@/lib/contracts/json";
import { wholeInput, withoutAttemptMarks } from "@/lib/engine/also-sent";
import { scrubValues } from "@/lib/engine/scrub";
import type { Call } from "@/lib/engine";
import { allFunctionSecrets } from "@/lib/hooks/functions/secrets";
import type { Cipher } from "@/lib/platform/crypto";
import { storableText } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import { addCallers, callersOf } from "./callers";
import { announce, expiryAfter, inputContext, takeTurn, UNUSED, type ApprovalParts, type Row } from "./records";

/** Keeps an agent in a loop from burying the reviewers. */
export const MAX_PENDING_PER_USER = 100;

export type Standing = Omit<Row, "input">;
const WITHOUT_INPUT = { omit: { input: true } } as const;

/** Keyed, so that a short input cannot be guessed from its hash. */
function hashOf(cipher: Cipher, call: Call): string {
  const { user, project, tool, input } = call;
  const lasting = withoutAttemptMarks(call);
  const rest = Object.keys(lasting).length > 0 ? [lasting] : [];
  return createHmac("sha256", cipher.deriveKey("approval subjects"))
    .update(canonicalJson([user.id, project, tool.name, tool.toolkit, tool.upstreamName, input, ...rest]))
    .digest("base64url");
}

/** A request for a client's answers starts with the subject of their call. */
function subjectOf(cipher: Cipher, call: Call): string {
  if (!call.isFollowUp) return hashOf(cipher, call);
  return `${hashOf(cipher, { ...call, alsoSent: { _meta: call.alsoSent?._meta } })} ${hashOf(cipher, call)}`;
}

/** The request that covers this call, made now if there is none. Undefined when the user has too many pending. */
export function requestForCall(
  parts: ApprovalParts,
  call: Call,
  hook: string,
  lifetimeS: number,
): Promise<Standing | undefined> {
  const subject = subjectOf(parts.cipher, call);
  // A request, or its rejection, outlasts the data key that it was made under.
  const subjects = [subject, ...parts.cipher.retired.map(({ cipher }) => subjectOf(cipher, call))];
  const userId = storableText(call.user.id);

  return parts.database.prisma.$transaction(async (transaction) => {
    await takeTurn(transaction, userId);
    const callers = await callersOf(transaction, call);
    const current = { expiresAt: { gt: new Date() } };
    const found = await transaction.approval.findMany({
      ...WITHOUT_INPUT,
      where: {
        // An approved answer came with its call, which the client must make again to give it.
        AND: { OR: [{ subject: { in: subjects } }, { status: "approved", subject: { startsWith: `${subject} ` } }] },
        ...current,
        status: { not: "expired" },
        OR: [{ usedBy: null }, { usedBy: call.id }],
      },
    });
    const known = found.sort((one, other) => rankOf(one) - rankOf(other))[0];
    if (known?.status === "pending") await addCallers(transaction, known, callers);
    if (known) return known;

    const pending = await transaction.approval.count({ where: { userId, status: "pending", ...current } });
    if (pending >= MAX_PENDING_PER_USER) return undefined;

    const id = newId();
    const hidden = allFunctionSecrets(parts.config.current.functions).concat(call.redactedLater ?? []);
    const covered = wholeInput({ input: call.input, alsoSent: withoutAttemptMarks(call) });
    const input = stringifyJson(scrubValues(covered, hidden));
    const row = await transaction.approval.create({
      data: {
        id,
        time: new Date(),
        subject,
        status: "pending",
        lifetimeS,
        expiresAt: expiryAfter(lifetimeS),
        userId,
        ...callers,
        project: call.project,
        tool: storableText(call.tool.name),
        classification: call.tool.classification,
        hook,
        input: parts.cipher.encrypt(input, inputContext(id)),
        inputBytes: Buffer.byteLength(input),
        callId: call.id,
      },
    });
    await announce(parts, "requested", row, transaction);
    return row;
  });
}

/** A call has several requests only after one was given back. A rejection then outweighs an unused approval. */
function rankOf({ status, usedBy }: Standing): number {
  return usedBy === null ? ["rejected", "approved", "pending"].indexOf(status) : -1;
}

export function reread({ database }: ApprovalParts, id: string): Promise<Standing> {
  return database.prisma.approval.findUniqueOrThrow({ where: { id }, ...WITHOUT_INPUT });
}

/** Of any number of calls on any number of replicas, this is true for one. */
export async function claim({ database }: ApprovalParts, id: string, callId: string): Promise<boolean> {
  const { count } = await database.prisma.approval.updateMany({
    where: { id, ...UNUSED, expiresAt: { gt: new Date() } },
    data: { usedBy: callId },
  });
  return count === 1;
}

export async function giveBack({ database }: ApprovalParts, ids: string[], callId: string): Promise<void> {
  await database.prisma.approval.updateMany({ where: { id: { in: ids }, usedBy: callId }, data: { usedBy: null } });
}

/** Takes out of these requests' inputs what hooks have redacted since they were made. */
export async function scrubInputs(
  { database, cipher }: ApprovalParts,
  ids: string[],
  sensitive: readonly string[],
): Promise<void> {
  const { approval } = database.prisma;
  for (const { id, input } of await approval.findMany({
    where: { id: { in: ids } },
    select: { id: true, input: true },
  })) {
    const stored = input && parseJson(cipher.decrypt(input, inputContext(id)), 2);
    const scrubbed = scrubValues(stored, sensitive);
    if (scrubbed === stored) continue;
    await approval.updateMany({
      where: { id, input },
      data: { input: cipher.encrypt(stringifyJson(scrubbed), inputContext(id)) },
    });
  }
}

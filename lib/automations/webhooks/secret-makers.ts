import type { Saved } from "@/lib/config/section-rules";
import type { Automation } from "@/lib/contracts/automations";
import { holdersOf } from "@/lib/identity/holders";

const secretsOf = (automation: Automation | undefined) =>
  automation?.trigger.type === "webhook" ? [automation.trigger.secret, automation.trigger.previous_secret] : [];

/** Whoever sets a listener's secret, or is shown a generated one, can send its events from then on. */
export async function noteSecretMakers({ transaction, author, before, after }: Saved<Automation>): Promise<void> {
  const [old, now] = [secretsOf(before), secretsOf(after)];
  const automation = (after ?? before)?.name;
  if (automation === undefined || (old[0] === now[0] && old[1] === now[1])) return;
  const where = { automation };
  if (now[0] === undefined) return void (await transaction.listenerSecret.deleteMany({ where }));

  const row = await transaction.listenerSecret.findUnique({ where });
  const known = [row?.makers, row?.previousMakers];
  const [makers = [], previousMakers = []] = now.map((secret, place) => {
    if (secret === undefined) return [];
    const earlier = known.flatMap((people = [], oldPlace) => (old[oldPlace] === secret ? people : []));
    return [...new Set([...earlier, ...(secret === old[place] ? [] : holdersOf(author))])];
  });
  const data = { makers, previousMakers };
  await transaction.listenerSecret.upsert({ where, create: { automation, ...data }, update: data });
}

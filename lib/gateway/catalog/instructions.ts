import type { Server } from "@/lib/contracts/gateway/servers";
import type { Listing } from "./listing";

/** In the list of changes, a server's instructions go under the one name that no tool can have. */
export const INSTRUCTIONS_NAME = "";
export const MAX_INSTRUCTIONS_LENGTH = 65_536;

type Pinned = Pick<Listing, "instructions" | "instructionsPin">;

/** The first that are seen are accepted as they are. Those that go keep their pin, so no absence hides a change. */
export function instructionsAfter(previous: Pinned, instructions: string | undefined, time: string): Pinned {
  const { instructionsPin: pin } = previous;
  if (instructions === undefined) return { instructions: previous.instructions, instructionsPin: pin };
  const accepted = pin?.accepted ?? previous.instructions ?? instructions;
  if (instructions === accepted) return { instructions, instructionsPin: undefined };
  return { instructions, instructionsPin: instructions ? { accepted, since: pin?.since ?? time } : { accepted } };
}

export function offeredInstructions(server: Server, { instructions = "", instructionsPin: pin }: Pinned) {
  if (!pin?.since) return { instructions };
  return {
    instructions: server.on_change === "quarantine" ? "" : instructions,
    instructionsChange: { accepted: pin.accepted, current: instructions, since: pin.since },
  };
}

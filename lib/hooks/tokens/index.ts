import type { Platform } from "@/lib/platform";
import { repeat } from "@/lib/platform/repeat";
import { Handovers } from "./handovers";
import { GivenPlaceholders } from "./placeholders";
import { sweepTokens } from "./sweep";
import { TokenValues } from "./values";

export type { KnownToken, Source } from "./values";
export type TokenStore = ReturnType<typeof startTokens>;

const SWEEP_MS = 60_000;

/** Remembers what masking hooks have given to whom: the values behind tokens, and placeholders. */
export function startTokens(platform: Platform) {
  const { database, cipher, serving } = platform;
  const sweeper = serving
    ? repeat("erasing expired tokens", SWEEP_MS, (stopped) => sweepTokens(database.pool, stopped))
    : undefined;
  return {
    key: cipher.deriveKey("tokens"),
    values: new TokenValues(platform),
    placeholders: new GivenPlaceholders(database),
    handovers: new Handovers(database),
    close: async () => sweeper?.stop(),
  };
}

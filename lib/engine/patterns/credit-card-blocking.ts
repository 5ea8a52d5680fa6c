import { replacing } from "@/lib/engine/text/scan";
import { rewriteResult } from "@/lib/engine/text/walk";
import type { HookHandler } from "@/lib/engine";
import { findCards, MAY_BE_CARD } from "./pii/cards";

export function creditCardBlocking(): HookHandler {
  return {
    post(_call, result) {
      const cards = new Set<string>();
      const collect = (text: string) => {
        for (const { start, end } of findCards(text)) cards.add(text.slice(start, end));
        return [];
      };
      rewriteResult(result, replacing({ mayMatch: (text) => MAY_BE_CARD.test(text), find: collect }));
      if (cards.size === 0) return { action: "allow" };
      return {
        action: "deny",
        reason: "The output holds a credit card number and was withheld",
        sensitive: [...cards],
      };
    },
  };
}

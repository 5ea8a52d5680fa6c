import { replaceInResult, type Finder } from "@/lib/engine/reading";
import type { HookHandler } from "@/lib/engine";
import { CARD_FINDER } from "./pii/cards";

export function creditCardBlocking(): HookHandler {
  return {
    post(_call, result) {
      const cards = new Set<string>();
      const find: Finder["find"] = (passage) => {
        for (const { start, end } of CARD_FINDER.find(passage)) cards.add(passage.text.slice(start, end));
        return [];
      };
      replaceInResult(result, { ...CARD_FINDER, find });
      if (cards.size === 0) return { action: "allow" };
      return {
        action: "deny",
        reason: "The output holds a credit card number and was withheld",
        sensitive: [...cards],
      };
    },
  };
}

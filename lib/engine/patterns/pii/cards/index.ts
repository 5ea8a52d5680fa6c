import type { Finder, Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import type { Kind } from "@/lib/engine/patterns/pii/kind";
import { SERIAL, TRACKING } from "@/lib/engine/patterns/pii/labels/harmless";
import { isPlainLabel } from "@/lib/engine/patterns/pii/labels/label";
import { CARD } from "@/lib/engine/patterns/pii/labels/personal";
import { Place } from "@/lib/engine/patterns/pii/labels/place";
import { candidatesIn, MAY_BE_CARD, type Candidate } from "./candidates";
import { isJoined, isPartOfSomethingElse, Peers } from "./look-alikes";
import { hasIssuer, hasUsualLength, isBarcode } from "./numbers";

const CARD_LABELS = [CARD, SERIAL, TRACKING];
/** An expiry month or a security code, named as such. */
const CARD_DETAILS = /^[ ,;(]{1,3}(?:exp[a-z]{0,7}\W{0,3}[01]\d ?\/ ?(?:20)?\d\d(?![\d/])|cv[vc]2?\W{0,3}\d{3})/i;

/** The less a number looks like a card, the more it takes a label to make it one. */
function findCards(passage: Passage): Range[] {
  const peers = new Peers(passage.text);
  const cards: Range[] = [];
  for (const candidate of plausibleIn(passage.text)) {
    if (isCard(passage, candidate, peers)) cards.push({ start: candidate.start, end: candidate.end });
  }
  return cards;
}

/** What some label could make a card. */
function* plausibleIn(text: string): Generator<Candidate> {
  for (const candidate of candidatesIn(text)) {
    const { digits, form, neighbours, start, run } = candidate;
    if (/^[017]/.test(digits) || (form === "other" && start > run.start)) continue;
    const isAlone = neighbours === 0 || form === "whole";
    if ((isAlone || hasIssuer(digits)) && !isPartOfSomethingElse(text, candidate)) yield candidate;
  }
}

const mayHoldCard = (text: string) => MAY_BE_CARD.test(text) && !plausibleIn(text).next().done;

function isCard(passage: Passage, candidate: Candidate, peers: Peers): boolean {
  const { text } = passage;
  const { digits, form } = candidate;
  const isIssued = hasIssuer(digits);
  const place = new Place(passage, candidate);
  const isCalledCard = place.follows(CARD) || (place.isUnder(CARD) && !place.follows(SERIAL));
  if (isCalledCard) return true;
  if (!isIssued) return false;
  if (CARD_DETAILS.test(text.slice(candidate.end, candidate.end + 32))) return true;
  if (form === "other") return peers.isLooselyGrouped(candidate) && !place.isRuledOutBy(SERIAL);
  // Nobody writes an id or an amount in a card's groups, so those labels do not excuse it.
  if (form === "printed") return !peers.isInTable(candidate) && !place.isRuledOutBy(TRACKING);
  if (place.isRuledOutBy(SERIAL) || isJoined(text, candidate)) return false;
  if (place.isInside(CARD) || CARD.has(place.words)) return true;
  return hasUsualLength(digits) && !isBarcode(digits) && !peers.isOfSeries(candidate);
}

export const CREDIT_CARD: Kind = {
  type: "credit_card",
  placeholder: "[CC_REDACTED]",
  hint: { test: mayHoldCard },
  otherLabels: CARD_LABELS,
  compile: () => findCards,
};

/** Finds cards and nothing else. */
export const CARD_FINDER: Required<Pick<Finder, "vocabulary" | "mayMatch" | "find">> = {
  vocabulary: {
    mayBeIn: () => true,
    has: (label) => isPlainLabel(label) && CARD_LABELS.some((labels) => labels.has(label)),
  },
  mayMatch: mayHoldCard,
  find: (passage) => findCards(passage).map((card) => ({ ...card, replacement: CREDIT_CARD.placeholder })),
};

import { LRUCache } from "lru-cache";
import { canonicalJson, isJsonObject, parseJson } from "@/lib/contracts/json";
import { sha256 } from "@/lib/platform/crypto";
import { log } from "@/lib/platform/log";
import type { Notifications } from "@/lib/platform/notifications";
import { failure, httpFailure, type Failure, type Headers } from "./exchange";

/** A server that asks for longer is tried again after this, and may ask again. */
const LONGEST_HOLD_MS = 15 * 60_000;
const LONGEST_QUOTE = 2000;
const TOPIC = "upstream-hold";

interface Hold {
  readonly until: number;
  readonly status: number;
  said?: string;
  /** Whose request was answered so. The words may quote it, so no other user is told them. */
  readonly user?: string;
}

/** Apart from sessions and settings, so that neither a new session nor an edit ends a wait. */
const holds = new LRUCache<string, Hold>({ max: 10_000 });
const announcers = new Set<(payload: string) => void>();

/** Names whom a server limits: the same address with the same credentials, whoever sends them. */
export const accountOf = (url: string, headers: Headers): string => sha256(canonicalJson([url, { ...headers }]));

/** Why nothing may be sent for this account now, if that is so. */
export function holdOn(account: string, user: string | undefined): Failure | undefined {
  const hold = holds.get(account);
  if (!hold) return undefined;
  if (hold.until <= Date.now()) return void holds.delete(account);
  const said = (hold.user ?? user) === user ? hold.said : undefined;
  const message = `The server answered HTTP ${hold.status} earlier, so this request was not sent. ${waitFor(hold)}`;
  return failure("not_sent", message, { status: hold.status, said, detail: said });
}

/**
 * For an answer that asks us to slow down, starts the wait that it names at once, and gives the way to make its failure
 * when its body has come. Undefined for any other answer.
 */
export function noteLimit(
  account: string,
  user: string | undefined,
  status: number,
  retryAfter: unknown,
  date: unknown,
) {
  if (status !== 429 && status !== 503) return undefined;
  const waitMs = waitIn(retryAfter, date);
  if (status === 503 && waitMs === undefined) return undefined;
  const hold: Hold = { until: Date.now() + Math.min(waitMs ?? 0, LONGEST_HOLD_MS), status, user };
  if (waitMs && extend(account, hold)) for (const announce of announcers) announce(`${account} ${status} ${waitMs}`);
  return (body: string): Failure => {
    const said = (hold.said = wordsIn(body));
    const { message, ...problem } = httpFailure(status);
    const advice = waitMs === undefined ? "Try again later." : `Try again in ${Math.ceil(waitMs / 1000)} seconds.`;
    return { ...problem, message: `${message}. ${advice}`, said, detail: said };
  };
}

/** Has the replicas tell each other of each wait. Returns the way to stop. */
export function shareHolds(notifications: Notifications): () => void {
  const announce = (payload: string) =>
    void notifications.publish(TOPIC, payload).catch((err) => log.warn({ err }, "a server's limit was not shared"));
  announcers.add(announce);
  const unsubscribe = notifications.subscribe(TOPIC, (payload) => {
    const [account = "", status, waitMs] = payload.split(" ");
    extend(account, { until: Date.now() + Math.min(Number(waitMs), LONGEST_HOLD_MS), status: Number(status) }, 1000);
  });
  return () => {
    announcers.delete(announce);
    unsubscribe();
  };
}

/** `slackMs`: a replica hears its own news too, a little later. */
function extend(account: string, hold: Hold, slackMs = 0): boolean {
  const known = holds.get(account)?.until ?? 0;
  const isLonger = known <= Date.now() || hold.until > known + slackMs;
  if (isLonger) holds.set(account, hold);
  return isLonger;
}

const waitFor = ({ until }: Hold) => `Try again in ${Math.ceil((until - Date.now()) / 1000)} seconds.`;

/** A date is measured on the server's own clock, where it shows one. */
function waitIn(retryAfter: unknown, date: unknown): number | undefined {
  const text = String([retryAfter ?? ""].flat()[0]).trim();
  if (/^\d{1,12}(?:\.\d+)?$/.test(text)) return Number(text) * 1000;
  const at = /^[a-z]{3}.*\d:\d\d|^\d{4}-/i.test(text) ? Date.parse(/\d \d{4}$/.test(text) ? `${text} GMT` : text) : NaN;
  return Number.isNaN(at) ? undefined : Math.max(at - (Date.parse(String(date)) || Date.now()), 0);
}

/** Never a part of a text: a secret that is cut in two would no longer be found and replaced. */
function wordsIn(body: string): string | undefined {
  const text = body.trim();
  const words = text.startsWith("<") ? /<title>([^<]*)</i.exec(text.slice(0, 10_000))?.[1] : (messageIn(text) ?? text);
  return words && words.length <= LONGEST_QUOTE ? words.trim() : undefined;
}

function messageIn(text: string): string | undefined {
  try {
    const body = parseJson(text);
    if (!isJsonObject(body)) return undefined;
    const { message, data } = isJsonObject(body.error) ? body.error : body;
    return typeof message === "string" && data === undefined ? message : undefined;
  } catch {
    return undefined;
  }
}

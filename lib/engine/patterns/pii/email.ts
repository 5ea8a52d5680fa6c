import type { Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import type { Kind } from "./kind";
import { MESSAGE_ID } from "./labels/harmless";
import { Place } from "./labels/place";
import { rangesOf } from "./matching";
import { lineBefore } from "./surroundings";

const LETTER = "A-Za-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u024f\\u0370-\\u052f";
const LOCAL_PART = new RegExp(`[${LETTER}\\d._%+'-]`);
const DOMAIN = new RegExp(`@(?:[${LETTER}\\d-]{1,63}\\.){1,10}[${LETTER}]{2,24}`, "g");

/** Endings of files and of service units. Those that are also a country's, such as `md` and `py`, are not here. */
const FILE_ENDING =
  /\.(?:png|jpe?g|gif|webp|svg|avif|ico|[cm]?[jt]sx?|json|s?css|html?|ya?ml|toml|txt|log|conf|lock|patch|diff|tgz|gz|wasm|service|socket|target|timer|(?:auto)?mount|slice|scope|path|device|swap)$/;
/** `package@1.0.0-beta.rc`, `action@v4.x`, and the product of matrices `x@self.weight`. */
const VERSION_OR_CODE = /^@(?:v?\d+\.(?:\d+|x)\b|(?:self|this|np|torch)\.(?!com|org|net|edu|gov|(?:\w+\.)?[a-z]{2}$))/;
/** The secure shell names its algorithms like addresses. */
const ALGORITHM =
  /^(?:(?:sk-)?(?:ssh-(?:rsa|dss|ed25519)|ecdsa-sha2)|aes\d{3}-|hmac-(?:sha|md|ripemd)|umac-\d|chacha20-|curve25519-|rsa-sha2-|sntrup\d)/;
const REMOTE_LOGIN = /(?:^|[$#>;&|`"] ?|\s\s)(?:ssh|sftp|ssh-copy-id)(?: -\w+(?: [^\s-]\S*)?)* $/;
const IN_AUTHORITY = /(?<!mailto):\/\/[^\s/?#"'<>,;|]*$/;

function findEmails(passage: Passage): Range[] {
  const { text } = passage;
  const emails: Range[] = [];
  let floor = 0;
  for (const { start: at, end } of rangesOf(text, DOMAIN)) {
    let start = at;
    while (start > floor && LOCAL_PART.test(text.charAt(start - 1))) start--;
    while (start < at && "'.+-".includes(text.charAt(start))) start++;
    floor = at + 1;
    if (start < at && isAddress(passage, at, { start, end })) emails.push({ start, end });
  }
  return emails;
}

function isAddress(passage: Passage, at: number, range: Range): boolean {
  const { text } = passage;
  const local = text.slice(range.start, at);
  const domain = text.slice(at, range.end);
  if (local === "git" || ALGORITHM.test(local) || VERSION_OR_CODE.test(domain)) return false;
  if (FILE_ENDING.test(domain) && !/\.(?:com|org|net|edu|gov|co\.\w\w)\./.test(domain)) return false;
  const before = lineBefore(text, range.start);
  const after = text.slice(range.end, range.end + 80);
  // A user at a host, unless the address is itself the user's name there.
  if (before.includes("://") && IN_AUTHORITY.test(before)) return /^(?::[^\s/@]*)?@/.test(after);
  if (/^_[a-z]/.test(after) && /\.[a-z]{4,}$/.test(domain)) return false;
  if (/^:(?:~|\/\w)/.test(after) || REMOTE_LOGIN.test(before)) return false;
  // With spaces, "in reply to" is a sentence about a person and not a mail's header.
  return !/id|reply[_-]?to/i.test(before.slice(-16)) || !new Place(passage, range).follows(MESSAGE_ID);
}

export const EMAIL: Kind = { type: "email", placeholder: "[EMAIL_REDACTED]", hint: /@/, compile: () => findEmails };

import { createHmac } from "node:crypto";
import type { WebhookTrigger } from "@/lib/contracts/automations";
import { equalInConstantTime } from "@/lib/platform/crypto";
import type { SignedEvent } from "./event";
import { Refusal } from "./refusal";

type Secrets = Pick<WebhookTrigger, "secret" | "previous_secret" | "previous_secret_expires_at">;

const mac = (key: string | Buffer, prefix: string, body: Buffer | string) =>
  createHmac("sha256", key).update(prefix).update(body).digest();

const prefixOf = ({ timestamp, eventId }: SignedEvent) => `${timestamp}.${eventId}.`;

/** Throws a `Refusal` unless the signature is the event's. */
export function verifySignature(signature: string | undefined, event: SignedEvent, secrets: Secrets): void {
  if (!signature) throw new Refusal("unauthenticated", "The Webhook-Signature header is missing");
  const isSignedWith = (secret: string | undefined) =>
    secret !== undefined &&
    equalInConstantTime(signature, mac(secret, prefixOf(event), event.body).toString("base64url"));

  if (isSignedWith(secrets.secret)) return;
  const usesPrevious = isSignedWith(secrets.previous_secret);
  if (usesPrevious && Date.now() < Date.parse(secrets.previous_secret_expires_at ?? "")) return;
  throw new Refusal("unauthenticated", "The signature does not match", () =>
    usesPrevious
      ? "It was signed with the previous secret, whose overlap has ended."
      : likelySlip(signature, event, secrets.secret ?? ""),
  );
}

type Variant<Value> = readonly [value: Value, slip?: string];

/** Tries the usual mistakes, alone and together, until one gives the signature that was sent. */
function likelySlip(signature: string, event: SignedEvent, secret: string): string {
  const { timestamp, eventId, body } = event;
  const prefix = prefixOf(event);
  const keys: Variant<string | Buffer>[] = [
    [secret],
    [Buffer.from(secret, "base64url"), "The secret was base64-decoded. Use the string as it is."],
    [`${secret}\n`, "The secret has a line break at its end."],
  ];
  const inputs: Variant<[string, Buffer | string]>[] = [
    [[prefix, body]],
    [["", body], "The body alone was signed. Sign {timestamp}.{event_id}.{body}."],
    [[`${timestamp}.`, body], "The event id was left out. Sign {timestamp}.{event_id}.{body}."],
    [[`${eventId}.${timestamp}.`, body], "The event id came first. Sign {timestamp}.{event_id}.{body}."],
    [[`${timestamp}000.${eventId}.`, body], "The signed timestamp was in milliseconds. Sign the header's value."],
    [[prefix.toLowerCase(), body], "The event id was signed in lower case. Sign it as it is sent."],
    [[prefix, `${body}\n`], "A line break after the body was signed but not sent."],
    [[prefix, compacted(body)], "The body was serialized again after signing. Sign the bytes that are sent."],
  ];
  const bare = signature.replace(/^(sha256=|v1[,=])/i, "");
  const labelSlip = bare === signature ? undefined : "The signature has a prefix. Send it alone.";

  for (const [key, keySlip] of keys) {
    for (const [[start, rest], inputSlip] of inputs) {
      const found = spellingsOf(mac(key, start, rest)).find(([text]) => equalInConstantTime(bare, text));
      if (found) return [keySlip, inputSlip, found[1], labelSlip].filter(Boolean).join(" ");
    }
  }
  return "None of the usual mistakes explains it. The sender probably has another secret, or the body changed on its way.";
}

function spellingsOf(digest: Buffer): Variant<string>[] {
  const hex = "The signature is in hex. Use base64url without padding.";
  const standard = "The signature is in standard base64. Use base64url (- and _) without padding.";
  return [
    [digest.toString("base64url")],
    [`${digest.toString("base64url")}=`, "The signature is padded. Leave out the = at its end."],
    [digest.toString("base64"), standard],
    [digest.toString("base64").slice(0, -1), standard],
    [digest.toString("hex"), hex],
    [digest.toString("hex").toUpperCase(), hex],
  ];
}

function compacted(body: Buffer): string {
  try {
    return JSON.stringify(JSON.parse(body.toString()));
  } catch {
    return "";
  }
}

import { webcrypto } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { verifySignature } from "./hmac";

const SEEDED = { seed: 3, numRuns: 200 };
const signing = fc.record({
  secret: fc.string({ unit: "grapheme", minLength: 8 }),
  timestamp: fc.nat().map(String),
  eventId: fc.uuid({ version: 4 }),
  body: fc.uint8Array({ minLength: 1, maxLength: 200 }).map((bytes) => Buffer.from(bytes)),
});

async function sign({ secret, timestamp, eventId, body }) {
  const key = await webcrypto.subtle.importKey("raw", Buffer.from(secret), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  const digest = await webcrypto.subtle.sign(
    "HMAC",
    key,
    Buffer.concat([Buffer.from(`${timestamp}.${eventId}.`), body]),
  );
  return Buffer.from(digest).toString("base64url");
}

const flipped = (value, at, bit) => {
  const bytes = Buffer.from(value);
  bytes[at % bytes.length] ^= 1 << bit;
  return typeof value === "string" ? bytes.toString() : bytes;
};

test("a signature holds for any bytes, and for nothing that differs from them by one bit", () =>
  fc.assert(
    fc.asyncProperty(signing, fc.nat(), fc.nat(6), async (signed, at, bit) => {
      const whole = { ...signed, signature: await sign(signed) };
      const verify = ({ signature, secret, ...event }) => verifySignature(signature, event, { secret });
      expect(() => verify(whole)).not.toThrow();
      for (const part of Object.keys(whole)) {
        expect(() => verify({ ...whole, [part]: flipped(whole[part], at, bit) })).toThrow("does not match");
      }
    }),
    SEEDED,
  ));

test("any other header is refused, with a hint that gives away neither the secret nor the signature", () =>
  fc.assert(
    fc.asyncProperty(signing, fc.string({ unit: "binary", minLength: 1 }), async (signed, header) => {
      const refusal = await (async () => verifySignature(header, signed, signed))().catch((error) => error);
      expect(refusal.code).toBe("unauthenticated");
      expect(refusal.message + refusal.hint()).not.toContain(signed.secret);
      expect(refusal.message + refusal.hint()).not.toContain(await sign(signed));
    }),
    SEEDED,
  ));

import { errors, jwtVerify, type JWTPayload } from "jose";
import { messageOf } from "@/lib/contracts/errors";
import { sha256 } from "@/lib/platform/crypto";
import type { SignedEvent } from "./event";
import { KeySetError, type KeySet } from "./key-set";
import { Refusal } from "./refusal";

const SKEW_S = 5;
const LONGEST_LIFE_S = 600;
const OPTIONS = { algorithms: ["RS256", "ES256", "EdDSA"], clockTolerance: SKEW_S };

interface Audience {
  readonly baseUrl: string;
  readonly url: string;
  readonly keys: KeySet;
}

const refuse = (message: string, hint?: string) => new Refusal("unauthenticated", message, () => hint);

/** Throws a `Refusal` unless the token vouches for this very request. Claims are named only once the signature holds. */
export async function verifyToken(header: string | undefined, event: SignedEvent, audience: Audience): Promise<void> {
  const token = /^bearer +(\S+)$/i.exec(header ?? "")?.[1];
  if (!token) throw refuse("The Authorization header is missing, or is not `Bearer TOKEN`");
  const claims = await signedClaims(token, audience.keys).catch((error: unknown) => {
    if (error instanceof errors.JWTExpired) throw refuse("The token has expired");
    if (error instanceof errors.JWTClaimValidationFailed)
      throw refuse(`The token's "${error.claim}" claim is not valid`);
    throw refuse("The token could not be verified", hintFor(error));
  });

  const { sub, aud, exp, jti, htm, htb_s256 } = claims;
  const checks: [claim: string, holds: boolean, expected: string][] = [
    ["sub", sub === audience.baseUrl, audience.baseUrl],
    ["aud", [aud].flat().includes(audience.url), audience.url],
    [
      "exp",
      exp !== undefined && exp <= Date.now() / 1000 + LONGEST_LIFE_S + SKEW_S,
      "at most 10 minutes ahead, in seconds",
    ],
    ["jti", typeof jti === "string" && jti.toLowerCase() === event.eventId.toLowerCase(), "the Webhook-Event-Id"],
    ["htm", htm === "POST", "POST"],
    ["htb_s256", htb_s256 === sha256(event.body), "the SHA-256 of the body as sent, in base64url without padding"],
  ];
  const [claim, , expected] = checks.find(([, holds]) => !holds) ?? [];
  if (!claim) return;
  const given = JSON.stringify(claims[claim])?.slice(0, 300) ?? "missing";
  throw refuse(`The token's "${claim}" claim is missing or wrong`, `"${claim}" is ${given}. It must be ${expected}.`);
}

async function signedClaims(token: string, keys: KeySet): Promise<JWTPayload> {
  try {
    return (await jwtVerify(token, keys.keyFor, OPTIONS)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // A token without a `kid` may be by any key of its kind.
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, OPTIONS)).payload;
      } catch (failure) {
        if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

function hintFor(error: unknown): string {
  if (error instanceof KeySetError) return error.message;
  if (error instanceof errors.JWKSNoMatchingKey) return "No key at the JWKS URL has the token's kid and algorithm.";
  if (error instanceof errors.JOSEAlgNotAllowed) return "Sign with RS256, ES256 or EdDSA.";
  if (error instanceof errors.JWSSignatureVerificationFailed) return "It was not signed by the key that its kid names.";
  return `The token or its key is malformed: ${messageOf(error)}.`;
}

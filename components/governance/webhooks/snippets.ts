export const EXAMPLE_EVENT = { email: "someone@example.org", status: "terminated" };
const BODY = JSON.stringify(EXAMPLE_EVENT);

interface Target {
  url: string;
  baseUrl: string;
  jwt: boolean;
}

function shell({ url, baseUrl, jwt }: Target): string {
  const proof = jwt
    ? `HASH=$(printf %s "$BODY" | openssl dgst -sha256 -binary | b64)
HEAD=$(printf '{"alg":"RS256","kid":"%s"}' "$WEBHOOK_KID" | b64)
CLAIMS=$(printf '{"sub":"%s","aud":"%s","exp":%s,"jti":"%s","htm":"POST","htb_s256":"%s"}' \\
  '${baseUrl}' "$URL" $((TIMESTAMP + 300)) "$EVENT_ID" "$HASH" | b64)
SIGNATURE=$(printf %s "$HEAD.$CLAIMS" | openssl dgst -sha256 -sign private_key.pem -binary | b64)`
    : `SIGNATURE=$(printf %s "$TIMESTAMP.$EVENT_ID.$BODY" |
  openssl dgst -sha256 -hmac "$WEBHOOK_SECRET" -binary | b64)`;
  return `URL='${url}'
BODY='${BODY}'
TIMESTAMP=$(date +%s)
EVENT_ID=$(uuidgen 2>/dev/null || cat /proc/sys/kernel/random/uuid)
b64() { openssl base64 -A | tr '+/' '-_' | tr -d '='; }
${proof}

curl -sS "$URL" -H 'Content-Type: application/json' \\
  -H "Webhook-Timestamp: $TIMESTAMP" -H "Webhook-Event-Id: $EVENT_ID" \\
  -H "${jwt ? "Authorization: Bearer $HEAD.$CLAIMS." : "Webhook-Signature: "}$SIGNATURE" --data-binary "$BODY"`;
}

function node({ url, baseUrl, jwt }: Target): string {
  const imports = jwt
    ? `import { createHash, randomUUID, sign } from "node:crypto";
import { readFileSync } from "node:fs";`
    : `import { createHmac, randomUUID } from "node:crypto";`;
  const proof = jwt
    ? `const claims = {
  sub: "${baseUrl}", aud: url, exp: timestamp + 300, jti: eventId, htm: "POST",
  htb_s256: createHash("sha256").update(body).digest("base64url"),
};
const signed = [{ alg: "RS256", kid: process.env.WEBHOOK_KID }, claims]
  .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
  .join(".");
const signature = sign("sha256", Buffer.from(signed), readFileSync("private_key.pem")).toString("base64url");`
    : `const signature = createHmac("sha256", process.env.WEBHOOK_SECRET)
  .update(\`\${timestamp}.\${eventId}.\${body}\`)
  .digest("base64url");`;
  return `${imports}

const url = "${url}";
const body = JSON.stringify(${BODY});
const timestamp = Math.floor(Date.now() / 1000);
const eventId = randomUUID();
${proof}

const headers = {
  "Content-Type": "application/json",
  "Webhook-Timestamp": String(timestamp),
  "Webhook-Event-Id": eventId,
  ${jwt ? "Authorization: `Bearer ${signed}.${signature}`" : '"Webhook-Signature": signature'},
};
const response = await fetch(url, { method: "POST", headers, body });
console.log(await response.text());`;
}

function python({ url, baseUrl, jwt }: Target): string {
  const proof = jwt
    ? `claims = {
    "sub": "${baseUrl}", "aud": url, "exp": timestamp + 300, "jti": event_id,
    "htm": "POST", "htb_s256": b64(hashlib.sha256(body).digest()),
}
token = jwt.encode(claims, open("private_key.pem").read(), "RS256", {"kid": os.environ["WEBHOOK_KID"]})`
    : `signed = f"{timestamp}.{event_id}.".encode() + body
signature = b64(hmac.digest(os.environ["WEBHOOK_SECRET"].encode(), signed, "sha256"))`;
  return `import base64, ${jwt ? "hashlib" : "hmac"}, json, os, time, urllib.request, uuid${jwt ? '\nimport jwt  # pip install "pyjwt[crypto]"' : ""}

def b64(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")

url = "${url}"
body = json.dumps(${BODY}).encode()
timestamp = int(time.time())
event_id = str(uuid.uuid4())
${proof}

headers = {
    "Content-Type": "application/json",
    "Webhook-Timestamp": str(timestamp),
    "Webhook-Event-Id": event_id,
    ${jwt ? '"Authorization": f"Bearer {token}"' : '"Webhook-Signature": signature'},
}
print(urllib.request.urlopen(urllib.request.Request(url, body, headers)).read().decode())`;
}

/** Programs that send one signed event to the listener. */
export function snippetsFor(target: Target) {
  const note = target.jwt
    ? "It needs an RSA key in private_key.pem, and that key's kid in WEBHOOK_KID."
    : "It reads the secret from the environment variable WEBHOOK_SECRET.";
  return [
    { label: "curl", text: shell(target), note },
    { label: "Node", text: node(target), note: `Save it as an .mjs file. ${note}` },
    { label: "Python", text: python(target), note },
  ];
}

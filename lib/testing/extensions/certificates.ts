import { generateKeyPairSync, randomBytes, sign, X509Certificate } from "node:crypto";

// Node signs but does not write X.509, and the tests must not need the openssl command. This is the DER of RFC 5280.
function der(tag, ...parts) {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, "hex"));
const nameOf = (commonName) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, commonName))));
const inDays = (days) =>
  der(0x17, `${new Date(Date.now() + days * 86_400_000).toISOString().replace(/\D/g, "").slice(2, 14)}Z`);

const ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
const IS_AUTHORITY = sequence(oid("551d13"), der(0x01, [255]), der(0x04, sequence(der(0x01, [255]))));
const FOR_LOOPBACK = sequence(oid("551d11"), der(0x04, sequence(der(0x87, [127, 0, 0, 1]), der(0x82, "server.test"))));

function certify(name, issuer?) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const signed = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1], randomBytes(8)),
    ECDSA_WITH_SHA256,
    nameOf(issuer?.name ?? name),
    sequence(inDays(-1), inDays(1)),
    nameOf(name),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(issuer ? FOR_LOOPBACK : IS_AUTHORITY)),
  );
  const signature = der(0x03, [0], sign("sha256", signed, issuer?.key ?? privateKey));
  const cert = new X509Certificate(sequence(signed, ECDSA_WITH_SHA256, signature)).toString();
  return { cert, key: privateKey.export({ type: "pkcs8", format: "pem" }) };
}

/** A new certificate authority. What it issues is good for a client, and for a server on 127.0.0.1 or named server.test. */
export function createAuthority(name) {
  const own = certify(name);
  return { ca: own.cert, issue: (commonName) => certify(commonName, { name, key: own.key }) };
}

import { createPrivateKey, X509Certificate } from "node:crypto";
import { originsOf } from "@/lib/config/secret-moves";
import type { SectionRules } from "@/lib/config/section-rules";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Issue } from "@/lib/contracts/errors";
import {
  ENDPOINT_OF_EVENT,
  extensionHealthSchema,
  staysOnSameHosts,
  type Extension,
} from "@/lib/contracts/hooks/extensions";
import type { Hook } from "@/lib/contracts/hooks";
import { urlProblem } from "@/lib/platform/addresses";
import type { ProcessSettings } from "@/lib/platform/settings";

/** Why a hook may not use the extension that it names. */
export function extensionProblem(hook: Hook, snapshot: Snapshot): string | undefined {
  const extension = snapshot.extensions.get(hook.extension ?? "");
  if (!extension) return `There is no extension "${hook.extension}"`;
  if (extension.project !== null && extension.project !== hook.project) {
    return `Only hooks of the project "${extension.project}" may use the extension "${extension.name}"`;
  }
  const endpoint = ENDPOINT_OF_EVENT[hook.event];
  return extension.endpoints[endpoint] ? undefined : `The extension "${extension.name}" has no ${endpoint} endpoint`;
}

export function extensionRules(_settings: ProcessSettings): SectionRules<Extension> {
  return {
    secrets: ["auth.token", "auth.key"],
    receiversOf: ({ endpoints }) => originsOf(...Object.values(endpoints)),
    readOnly: extensionHealthSchema.keyof().options,
    keepsSecrets: (given, previous) => staysOnSameHosts(given.endpoints, previous.endpoints),
    check({ endpoints, auth }) {
      const urls = Object.entries(endpoints).flatMap(([endpoint, url]) => {
        const message = url && urlProblem(url);
        return message ? { path: `endpoints.${endpoint}`, message } : [];
      });
      return [...urls, ...(auth ? certificateProblems(auth) : [])];
    },
    references: ({ project }) => (project ? [{ path: "project", section: "projects", name: project }] : []),
  };
}

function certificateProblems(auth: NonNullable<Extension["auth"]>): Issue[] {
  const issues: Issue[] = [];
  const read = <Value>(key: string, message: string, parse: () => Value): Value | undefined => {
    try {
      return parse();
    } catch {
      issues.push({ path: `auth.${key}`, message });
      return undefined;
    }
  };
  const certificate = (key: string, pem: string) => {
    // Certificates are shown and exported, so a combined file would give its key away.
    if (pem.includes("PRIVATE KEY-----"))
      issues.push({ path: `auth.${key}`, message: "Take the private key out of it" });
    return read(key, "Expected a PEM certificate, from -----BEGIN CERTIFICATE-----", () => new X509Certificate(pem));
  };

  if (auth.ca) certificate("ca", auth.ca);
  if (auth.type === "bearer") return issues;
  const cert = certificate("cert", auth.cert);
  const key = read("key", "Expected a PEM private key without a passphrase", () =>
    createPrivateKey({ key: auth.key ?? "", passphrase: "" }),
  );
  if (cert && key && !cert.checkPrivateKey(key)) {
    issues.push({ path: "auth.key", message: "It is not the key of this certificate" });
  }
  return issues;
}

import type { FieldValues } from "react-hook-form";
import { extensionSchema, staysOnSameHosts, type Extension } from "@/lib/contracts/hooks/extensions";

export const EXTENSIONS = {
  path: "/extensions",
  noun: "extension",
  schema: extensionSchema,
  nameOf: (extension: Extension) => extension.name,
};

export const BLANK_EXTENSION = { auth: { type: "bearer" }, inputs_override: "replace" };

export const toExtensionValues = (extension: Extension) => ({
  ...extension,
  auth: extension.auth ?? { type: "none" },
  saved: { type: extension.auth?.type, endpoints: { ...extension.endpoints } },
});

/** Whether the stored token or key still applies: the server does not send one to another host unasked. */
export function keepsCredential({ saved, auth, endpoints }: FieldValues): boolean {
  return saved?.type === auth?.type && staysOnSameHosts(endpoints, saved.endpoints);
}

export function toExtension(values: FieldValues) {
  const { saved, auth, endpoints = {}, ...settings } = values;
  const stored = keepsCredential(values) ? null : undefined;
  const { type, token = stored, cert, key = stored, ca } = auth;
  const given = type === "bearer" ? { type, token, ca } : { type, cert, key, ca };
  return { ...settings, endpoints, auth: type === "none" ? undefined : given };
}

export const hostsOf = ({ endpoints }: Extension) =>
  [...new Set(Object.values(endpoints).flatMap((url) => (url ? new URL(url).host : [])))].join(", ");

import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import { APPS_EXTENSION, APPS_SETTINGS, showsApps } from "./apps";
import { objectOrEmpty } from "./json-rpc";

/** What a server can ask or expect of a client. A session id holds these as bits, so only add at the end. */
const ABILITIES = [
  ["sampling"],
  ["sampling", "tools"],
  ["sampling", "context"],
  ["elicitation", "form"],
  ["elicitation", "url"],
  ["roots"],
  ["extensions", APPS_EXTENSION],
] as const;

/** A set of `ABILITIES`, one bit each. */
export type Abilities = number;
const [SAMPLING, SAMPLING_TOOLS, FORM, URL_MODE, ROOTS] = [1, 2, 8, 16, 32];
export const URL_ELICITATION: Abilities = URL_MODE;
export const APPS: Abilities = 64;

export function abilitiesOf(capabilities: JsonObject): Abilities {
  let abilities = 0;
  ABILITIES.forEach(([name, part], index) => {
    const declared = capabilities[name];
    if (isJsonObject(declared) && (!part || isJsonObject(declared[part]))) abilities |= 1 << index;
  });
  if (!showsApps(capabilities)) abilities &= ~APPS;
  // Elicitation had forms alone before it had modes.
  return isJsonObject(capabilities.elicitation) && !(abilities & URL_MODE) ? abilities | FORM : abilities;
}

export function capabilitiesOf(abilities: Abilities): JsonObject {
  const capabilities: JsonObject = {};
  ABILITIES.forEach(([name, part], index) => {
    if (abilities & (1 << index))
      capabilities[name] = { ...objectOrEmpty(capabilities[name]), ...(part && { [part]: {} }) };
  });
  if (abilities & APPS) capabilities.extensions = { [APPS_EXTENSION]: APPS_SETTINGS };
  return capabilities;
}

/** What a client needs in order to answer a server's question; undefined for a method that is not one. */
export function abilitiesFor(method: unknown, params: JsonObject): Abilities | undefined {
  if (method === "elicitation/create") return params.mode === "url" ? URL_MODE : FORM;
  if (method === "sampling/createMessage")
    return params.tools || params.toolChoice ? SAMPLING | SAMPLING_TOOLS : SAMPLING;
  return method === "roots/list" ? ROOTS : undefined;
}

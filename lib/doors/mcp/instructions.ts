import type { JsonObject } from "@/lib/contracts/json";
import { prefixed } from "@/lib/gateway/catalog/server-tools";
import type { Offering, Origin } from "@/lib/gateway/types";
import type { EndpointParts } from "./parts";
import { usableOfferings } from "./resource-routes";

/** A server's text knows neither its name here nor its prefix. */
function sectionOf({ server, instructions }: Offering): string {
  const prefix = prefixed(server, "");
  const naming = prefix && `The names of its tools and prompts begin with "${prefix}".\n\n`;
  return `# Server "${server.name}"\n\n${naming}${instructions}`;
}

/** The `instructions` member of a greeting: those of the servers that this caller may use. */
export async function instructionsFor(parts: EndpointParts, origin: Origin): Promise<JsonObject> {
  const { offerings } = parts.upstreams.catalog();
  const instructing = [...offerings.values()].filter(({ instructions }) => instructions);
  const usable = await usableOfferings(parts, origin, instructing);
  const [first] = usable;
  if (!first) return {};
  const isAsDirect = offerings.size === 1 && first.server.prefix === "";
  return { instructions: isAsDirect ? first.instructions : usable.map(sectionOf).join("\n\n") };
}

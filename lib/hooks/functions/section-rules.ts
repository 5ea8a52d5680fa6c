import type { Receiver, SectionRules } from "@/lib/config/section-rules";
import { parseAllowedHost, type CustomFunction } from "@/lib/contracts/hooks/functions";
import { urlProblem } from "@/lib/platform/addresses";
import { sha256 } from "@/lib/platform/crypto";
import type { ProcessSettings } from "@/lib/platform/settings";
import { sourceProblem } from "./compile";
import { keepVersion } from "./versions";

export function functionRules(_settings: ProcessSettings): SectionRules<CustomFunction> {
  return {
    secrets: ["secrets.*"],
    receiversOf: ({ source, allowed_hosts }) => [
      { id: `source ${sha256(source)}`, label: "changed source", isCode: true },
      ...allowed_hosts.map(hostReceiver),
    ],
    readOnly: ["version"],
    prepare: (custom, previous) => ({
      ...custom,
      version: (previous?.version ?? 0) + Number(custom.source !== previous?.source),
    }),
    async check({ source, allowed_hosts }) {
      const hosts = allowed_hosts.map((entry, index) => ({
        path: `allowed_hosts.${index}`,
        message: urlProblem(`http://${parseAllowedHost(entry)?.host}`),
      }));
      const found = [{ path: "source", message: await sourceProblem(source) }, ...hosts];
      return found.flatMap(({ path, message }) => (message ? { path, message } : []));
    },
    onSave: keepVersion,
  };
}

function hostReceiver(entry: string): Receiver {
  const own = parseAllowedHost(entry);
  return {
    id: entry,
    label: entry,
    isWithin(id) {
      const wider = parseAllowedHost(id);
      if (!own || !wider || (wider.port ?? own.port) !== own.port) return false;
      return (
        (own.host === wider.host && own.subdomains === wider.subdomains) ||
        (wider.subdomains && own.host.endsWith(`.${wider.host}`))
      );
    },
  };
}

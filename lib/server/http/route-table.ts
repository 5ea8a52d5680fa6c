import { GatehouseError } from "@/lib/contracts/errors";
import type { Route } from "./route";

export interface Match {
  readonly route: Route;
  readonly params: Readonly<Record<string, string>>;
}

const NO_PARAMS = Object.freeze({});

export class RouteTable {
  readonly #fixed = new Map<string, Match>();
  readonly #templated: { route: Route; pattern: RegExp }[] = [];

  constructor(readonly routes: readonly Route[]) {
    for (const route of routes) {
      if (!route.path.includes("{")) this.#fixed.set(`${route.method} ${route.path}`, { route, params: NO_PARAMS });
      else
        this.#templated.push({
          route,
          pattern: new RegExp(`^${route.path.replaceAll(".", "\\.").replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}$`),
        });
    }
  }

  /** A fixed path wins over a template. The params are still percent-encoded. */
  find(method: string, path: string): Match | undefined {
    const wanted = method === "HEAD" ? "GET" : method;
    const fixed = this.#fixed.get(`${wanted} ${path}`);
    if (fixed) return fixed;
    for (const { route, pattern } of this.#templated) {
      const params = route.method === wanted && pattern.exec(path)?.groups;
      if (params) return { route, params };
    }
    return undefined;
  }

  methodsAt(path: string): string[] {
    return ["GET", "POST", "PUT", "PATCH", "DELETE"].filter((method) => this.find(method, path));
  }
}

export function decodeParams(params: Match["params"]): Match["params"] {
  if (params === NO_PARAMS) return params;
  try {
    const decoded = Object.entries(params).map(([name, value]) => [name, decodeURIComponent(value)] as const);
    if (decoded.some(([, value]) => value.includes("\0"))) throw new URIError();
    return Object.fromEntries(decoded);
  } catch {
    throw new GatehouseError("invalid_request", "The path is not valid percent-encoded text");
  }
}

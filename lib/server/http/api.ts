import { GatehouseError, invalid, parseOrThrow } from "@/lib/contracts/errors";
import { can } from "@/lib/contracts/identity/permissions";
import type { Principal } from "@/lib/identity/principal";
import type { HttpReply, HttpRequest } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";
import { errorReply, publicError } from "./errors";
import { refuseCrossSiteWrite } from "./origin";
import { readJsonBody } from "./read-body";
import { jsonReply, Reply, type Access } from "./route";
import { decodeParams, RouteTable, type Match } from "./route-table";
import { ROUTES } from "./routes";
import type { Runtime } from "@/lib/server/runtime";

const TABLE = new RouteTable(ROUTES);

/** Answers a request by the route table: identify, authorize, parse, handle. */
export class Api {
  #inFlight = 0;
  #draining = false;

  constructor(private readonly runtime: Runtime) {}

  isBusyRoute(method: string, path: string): boolean {
    return TABLE.find(method, path)?.route.busy === true;
  }

  /** Requests being handled, or calls whose answers are still streaming. */
  get inFlight(): number {
    return Math.max(this.#inFlight, this.runtime.gateway.inFlight);
  }

  /** From now on, new requests get 503. */
  drain(): void {
    this.#draining = true;
  }

  /** `known` stands for the request's credentials when a local command makes it. Never rejects. */
  async handle(request: HttpRequest, known?: Principal): Promise<HttpReply> {
    const match = TABLE.find(request.method, request.path);
    if (!match) return unmatched(request);
    const { route } = match;
    const { runtime } = this;
    let reply: HttpReply;
    this.#inFlight++;
    try {
      if (this.#draining) throw new GatehouseError("unavailable", "Gatehouse is shutting down");
      if (route.busy && this.inFlight > runtime.settings.maxInFlight)
        throw new GatehouseError("unavailable", "Gatehouse is overloaded");
      reply = await this.#run(match, request, known);
    } catch (thrown) {
      const error = await publicError(thrown, request, runtime.database);
      reply = route.errorReply?.(error, runtime) ?? errorReply(error);
      if (reply.status === 503) reply = { ...reply, headers: { "retry-after": "1", ...reply.headers } };
    } finally {
      this.#inFlight--;
    }
    runtime.metrics.countResponse(route.path, String(reply.status));
    // The route's template, since a path can hold a token.
    log.debug({ request: request.id, method: request.method, route: route.path, status: reply.status }, "answered");
    return reply;
  }

  async #run({ route, params }: Match, request: HttpRequest, known: Principal | undefined): Promise<HttpReply> {
    const { runtime } = this;
    const principal =
      route.access === "public" ? undefined : (known ?? (await runtime.authenticator.identify(request)));
    if (principal) authorize(principal, route.access);
    if (principal?.kind === "admin" && principal.sessionId) refuseCrossSiteWrite(request, runtime.settings);

    const result = await route.handle({
      runtime,
      request,
      principal,
      params: decodeParams(params),
      query: route.query && parseOrThrow(route.query, queryObject(request.query)),
      body: route.body && parseOrThrow(route.body, await readJsonBody(request)),
    });
    return result instanceof Reply ? result.http : jsonReply(route.status ?? 200, result);
  }
}

function authorize(principal: Principal, access: Access): void {
  if (access === "public") return;
  const wantedKind = access === "agent" || access === "service" ? access : "admin";
  if (principal.kind !== wantedKind) {
    const hasOnlyCookie = principal.kind === "admin" && principal.sessionId !== undefined;
    throw new GatehouseError(
      hasOnlyCookie ? "unauthenticated" : "forbidden",
      `This route needs a key of kind "${wantedKind}"`,
    );
  }
  if (principal.kind === "admin" && access !== "agent" && access !== "service" && !can(principal.role, access)) {
    throw new GatehouseError("forbidden", `The ${principal.role} role may not do this`);
  }
}

/** An empty parameter counts as absent. A repeated one is refused: taking the last would silently drop a filter. */
function queryObject(query: URLSearchParams): Record<string, string> {
  const entries = new Map<string, string>();
  for (const [name, value] of query) {
    if (entries.has(name)) throw invalid([{ path: name, message: "Given more than once" }]);
    if (value !== "") entries.set(name, value);
  }
  return Object.fromEntries(entries);
}

function unmatched({ method, path }: HttpRequest): HttpReply {
  const allowed = TABLE.methodsAt(path).join(", ");
  if (!allowed) return errorReply(new GatehouseError("not_found", "There is no such route"));
  const reply = errorReply(new GatehouseError("method_not_allowed", `Use ${allowed} here, not ${method}`));
  return { ...reply, headers: { ...reply.headers, allow: allowed } };
}

import type { z } from "zod";
import type { GatehouseError } from "@/lib/contracts/errors";
import { stringifyJson } from "@/lib/contracts/json";
import type { Permission } from "@/lib/contracts/identity/permissions";
import type { AdminPrincipal, AgentPrincipal, ServicePrincipal } from "@/lib/identity/principal";
import type { HttpReply, HttpRequest } from "@/lib/platform/exchange";
import type { Runtime } from "@/lib/server/runtime";

/** Who may call a route: admins with a permission, one kind of key, or anyone. */
export type Access = Permission | "agent" | "service" | "public";

type PrincipalFor<Allowed extends Access> = Allowed extends "public"
  ? undefined
  : Allowed extends "agent"
    ? AgentPrincipal
    : Allowed extends "service"
      ? ServicePrincipal
      : AdminPrincipal;

type ParamsOf<Path extends string> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Record<Name, string> & ParamsOf<Rest>
  : unknown;

export interface RouteContext<Allowed extends Access, Params = unknown, Query = unknown, Body = unknown> {
  readonly runtime: Runtime;
  readonly request: HttpRequest;
  readonly principal: PrincipalFor<Allowed>;
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
}

interface Declaration<Allowed extends Access, Path extends string, Query, Body, Result> {
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** `{name}` stands for one segment. */
  readonly path: Path;
  readonly summary: string;
  readonly access: Allowed;
  readonly query?: z.ZodType<Query>;
  /** A JSON body, checked before `handle` runs. */
  readonly body?: z.ZodType<Body>;
  /** For OpenAPI alone, when `handle` reads the body itself. */
  readonly documentedBody?: z.ZodType;
  readonly response?: z.ZodType<Result>;
  /** Default: 200. */
  readonly status?: number;
  /** Served without passing through Next, and shed first under overload. */
  readonly busy?: boolean;
  /** For a route whose errors follow someone else's contract. */
  errorReply?(error: GatehouseError, runtime: Runtime): HttpReply;
  /** Gives the JSON to answer with, or a `Reply` for anything else. */
  handle(
    context: RouteContext<Allowed, ParamsOf<Path>, Query, Body>,
  ): NoInfer<Result> | Reply | Promise<NoInfer<Result> | Reply>;
}

export type Route = Declaration<Access, string, unknown, unknown, unknown>;

export function route<
  Allowed extends Access,
  Path extends string,
  Query = undefined,
  Body = undefined,
  Result = unknown,
>(declaration: Declaration<Allowed, Path, Query, Body, Result>): Route {
  return declaration as Route;
}

/** An answer that is not the route's usual JSON. */
export class Reply {
  constructor(readonly http: HttpReply) {}
}

export function jsonReply(status: number, value: unknown, headers?: HttpReply["headers"]): HttpReply {
  return { status, headers: { "content-type": "application/json", ...headers }, body: stringifyJson(value ?? {}) };
}

import type { Page } from "@/lib/contracts";
import { errorBodySchema, type Issue } from "@/lib/contracts/errors";
import { parseJson, stringifyJson } from "@/lib/contracts/json";

export type Query = Record<string, string | number | boolean | null | undefined>;

interface RequestOptions {
  query?: Query;
  /** The revision that was read. The write fails with `conflict` if someone has changed it since. */
  revision?: number;
  /** Sends a string body as it is, under this content type. */
  contentType?: string;
  signal?: AbortSignal;
}

export class ApiError extends Error {
  constructor(
    /** 0 when no answer came. */
    readonly status: number,
    readonly code: string,
    message: string,
    readonly issues: Issue[] = [],
  ) {
    super(message);
  }
}

/** `path` with a query string that leaves out empty values. */
export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}

export const apiUrl = (path: string, query?: Query) => withQuery(`/api/v1${path}`, query);

export const itemPath = (collection: string, name: string) => `${collection}/${encodeURIComponent(name)}`;

async function open(method: string, path: string, body: unknown, options: RequestOptions = {}): Promise<Response> {
  const { query, revision, contentType, signal } = options;
  const headers = new Headers();
  if (body !== undefined) headers.set("content-type", contentType ?? "application/json");
  if (revision !== undefined) headers.set("if-match", String(revision));
  const text = body === undefined ? undefined : contentType ? String(body) : stringifyJson(body);

  const response = await fetch(apiUrl(path, query), { method, headers, body: text, signal }).catch((error: unknown) => {
    throw signal?.aborted
      ? error
      : new ApiError(0, "unavailable", "Gatehouse cannot be reached. Check your connection.");
  });
  if (response.ok) return response;

  if (response.status === 401 && location.pathname.startsWith("/settings")) {
    location.assign(withQuery("/sign-in", { callbackUrl: location.pathname + location.search }));
  }
  const error = errorBodySchema.safeParse(await response.json().catch(() => null)).data?.error;
  const message = error?.message ?? `The server answered with status ${response.status}.`;
  throw new ApiError(response.status, error?.code ?? "internal", message, error?.issues);
}

async function request<Result>(method: string, path: string, body: unknown, options?: RequestOptions) {
  const text = await (await open(method, path, body, options)).text();
  // Answers wrap payloads that may themselves be nested up to the limit.
  return (text ? parseJson(text, 16) : null) as Result;
}

const withBody =
  (method: string) =>
  <Result = unknown>(path: string, body?: unknown, options?: RequestOptions) =>
    request<Result>(method, path, body, options);

/** The admin API. Paths are relative to `/api/v1`; a failure throws `ApiError`. */
export const api = {
  get: <Result>(path: string, options?: RequestOptions) => request<Result>("GET", path, undefined, options),
  /** The successful response itself, for a file or a stream. */
  open,
  post: withBody("POST"),
  put: withBody("PUT"),
  patch: withBody("PATCH"),
  delete: (path: string, options?: RequestOptions) => request<unknown>("DELETE", path, undefined, options),

  /** Every item of a paged list. */
  async all<Item>(path: string, options: RequestOptions = {}): Promise<Item[]> {
    const items: Item[] = [];
    let cursor: string | null = null;
    do {
      const query: Query = { ...options.query, limit: 1000, cursor };
      const page = await request<Page<Item>>("GET", path, undefined, { ...options, query });
      items.push(...page.items);
      cursor = page.next_cursor;
    } while (cursor);
    return items;
  },
};

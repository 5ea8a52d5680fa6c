import { z } from "zod";

const issueSchema = z.object({
  /** Dotted, with list indexes: `hooks.0.options.max`. */
  path: z.string(),
  message: z.string(),
});
export type Issue = z.infer<typeof issueSchema>;

export const ERROR_STATUS = {
  invalid_request: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  conflict: 409,
  in_use: 409,
  too_large: 413,
  rate_limited: 429,
  internal: 500,
  upstream_failed: 502,
  unavailable: 503,
} as const;
export type ErrorCode = keyof typeof ERROR_STATUS;

export const errorBodySchema = z.object({
  error: z.object({ code: z.string(), message: z.string(), issues: z.array(issueSchema).optional() }),
});

/** A failure whose message is safe to show. Anything internal travels in `cause` and only reaches the log. */
export class GatehouseError extends Error {
  readonly issues?: Issue[];

  constructor(
    readonly code: ErrorCode,
    message: string,
    options: { issues?: Issue[]; cause?: unknown } = {},
  ) {
    super(message, { cause: options.cause });
    this.issues = options.issues;
  }
}

export function invalid(issues: Issue[]): GatehouseError {
  const described = issues.slice(0, 3).map(({ path, message }) => (path ? `${path}: ${message}` : message));
  const more = issues.length > 3 ? ` (and ${issues.length - 3} more)` : "";
  return new GatehouseError("invalid_request", described.join("; ") + more, { issues });
}

export function joinPath(...parts: readonly PropertyKey[]): string {
  return parts
    .map(String)
    .filter((part) => part !== "")
    .join(".");
}

export function issuesOf(error: z.ZodError, prefix = ""): Issue[] {
  return error.issues.flatMap((issue) => {
    const path = joinPath(prefix, ...issue.path);
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((key) => ({ path: joinPath(path, key), message: `Unknown key "${key}"` }));
    }
    return [
      { path, message: issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message },
    ];
  });
}

export function parseOrThrow<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw invalid(issuesOf(parsed.error));
  return parsed.data;
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

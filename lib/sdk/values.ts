export type MaybePromise<T> = T | Promise<T>;

/** A callback's answer when giving none is allowed. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a function with no `return` must fit
export type Optional<T> = MaybePromise<T | undefined | void>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
}

export function requireNumber(name: string, value: number, min: number): number {
  if (!Number.isFinite(value) || value < min) throw new RangeError(`${name} must be ${min} or more, not ${value}`);
  return value;
}

export function requireInteger(name: string, value: number, min: number): number {
  if (!Number.isInteger(value)) throw new RangeError(`${name} must be a whole number, not ${value}`);
  return requireNumber(name, value, min);
}

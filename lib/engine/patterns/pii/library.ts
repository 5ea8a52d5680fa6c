import { createRequire } from "node:module";

/**
 * Loads a package on the spot, once. An `import` would cost every process its memory and its start-up time, and
 * `import()` would make the patterns asynchronous.
 */
export function loadLibrary<Exports>(name: string): Exports {
  return createRequire(import.meta.url)(name) as Exports;
}

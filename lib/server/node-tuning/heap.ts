import v8 from "node:v8";

/** Garbage collector settings for a process that handles many short calls. */
export function tuneHeap(): void {
  // V8 takes calls that wait for their upstream to be long-lived, and would then keep every payload until a full collection.
  v8.setFlagsFromString("--no-allocation-site-pretenuring");
  // On a machine with much memory, it would otherwise let the heap grow fourfold between full collections.
  v8.setFlagsFromString("--heap-growing-percent=50");
}

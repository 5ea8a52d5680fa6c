import { createHook } from "node:async_hooks";
import v8 from "node:v8";

/** Garbage collector settings for a process that handles many short calls. */
export function tuneHeap(): void {
  // V8 takes calls that wait for their upstream to be long-lived, and would then keep every payload until a full collection.
  v8.setFlagsFromString("--no-allocation-site-pretenuring");
  // On a machine with much memory, it would otherwise let the heap grow fourfold between full collections.
  v8.setFlagsFromString("--heap-growing-percent=50");
  keepOneTick();
}

const kept: object[] = [];

/**
 * A full collection at a quiet moment drops the shape of `process.nextTick`'s records. V8 then takes that code to meet
 * many shapes, and runs it slowly from then on. One record that stays alive keeps the shape.
 */
function keepOneTick(): void {
  const hook = createHook({ init: (_id, _type, _trigger, resource) => void kept.push(resource) }).enable();
  process.nextTick(() => undefined);
  hook.disable();
}

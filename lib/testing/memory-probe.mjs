// Preloaded into a process, which then answers SIGUSR2 with what it still holds after a full collection.
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers/promises";
import v8 from "node:v8";

// The first run of a job of `repeat` caches its queries' plans, which half a minute later would look like a leak.
// So each job's first pause is cut short. Its later ones are not.
const { setTimeout: sleep } = timers;
const jobs = new WeakSet();
timers.setTimeout = (ms, value, options) => {
  if (options?.ref !== false || !options.signal || jobs.has(options.signal)) return sleep(ms, value, options);
  jobs.add(options.signal);
  return sleep(Math.min(ms, 1000), value, options);
};
syncBuiltinESMExports();

process.on("SIGUSR2", () => {
  // It collects the garbage first.
  const objects = v8.queryObjects(Object, { format: "count" });
  const { heapUsed, external } = process.memoryUsage();
  console.log(`held ${JSON.stringify({ objects, bytes: heapUsed + external })}`);
});

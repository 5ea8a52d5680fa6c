// Preloaded into a process, which then answers SIGUSR2 with what it still holds after a full collection.
import v8 from "node:v8";

process.on("SIGUSR2", () => {
  // It collects the garbage first.
  const objects = v8.queryObjects(Object, { format: "count" });
  const { heapUsed, external } = process.memoryUsage();
  console.log(`held ${JSON.stringify({ objects, bytes: heapUsed + external })}`);
});

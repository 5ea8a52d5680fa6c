import { spawnSync } from "node:child_process";
import path from "node:path";

const named = process.argv.slice(2);

// Accuracy and false alarms need only the engine's source. The others import generated code, so they are loaded after the build.
if (named[0] === "accuracy") {
  const { benchAccuracy } = await import("./accuracy");
  await benchAccuracy(named.slice(1));
} else if (named[0] === "false-alarms") {
  const { benchFalseAlarms } = await import("./false-alarms");
  benchFalseAlarms(named.slice(1));
} else {
  const build = [path.join(import.meta.dirname, "../lib/cli/from-source.js"), "build"];
  const { status } = spawnSync(process.execPath, build, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
  const { benchSpeed } = await import("./speed");
  await benchSpeed(named);
}

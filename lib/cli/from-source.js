// What the npm scripts run in a clone. `build [STEP...]` only builds; anything else is a gatehouse command.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ALL_STEPS, build, removeEmptyCache, ROOT } from "./build.js";

const [command, ...rest] = process.argv.slice(2);
const SERVER_STEPS = ["dependencies", "client", "server"];

function stepsNeeded() {
  if (command === "build") return rest.length > 0 ? rest : ALL_STEPS;
  return command === "start" && !rest.includes("--dev") ? ALL_STEPS : SERVER_STEPS;
}

try {
  await build(stepsNeeded());
} catch (error) {
  console.error(`gatehouse: ${error.message}`);
  process.exit(1);
}
if (rest.includes("--dev")) process.once("exit", removeEmptyCache);
if (command !== "build") await import(pathToFileURL(path.join(ROOT, "dist/cli.js")).href);

import { parentPort, workerData } from "node:worker_threads";
import { Machine } from "./machine";
import type { Step, ThreadSettings } from "./steps";

const machine = await Machine.start(workerData as ThreadSettings);
parentPort?.on("message", (step: Step) => {
  const report = machine.run(step);
  parentPort?.postMessage(report, report.end.kind === "waiting" ? [report.end.image.buffer as ArrayBuffer] : []);
});
parentPort?.postMessage("ready");

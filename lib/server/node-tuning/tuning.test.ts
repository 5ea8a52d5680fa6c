import { AsyncLocalStorage } from "node:async_hooks";
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { tune } from "./index";
import { trackRequestContexts } from "./request-contexts";

test.each([
  ["contexts", "20.19.0", "", "applied"],
  ["contexts", "24.1.0", "", undefined],
  ["acceptors", "24.1.0", "", "applied"],
  ["acceptors", "26.0.0", "", undefined],
  ["acceptors", "22.0.0", "contexts, acceptors", undefined],
])("%s on Node %s, skipping %j", async (name, version, skipped, expected) => {
  expect(await tune(name, { GATEHOUSE_SKIP_TUNING: skipped }, () => "applied", version)).toBe(expected);
});

test("a tuning that fails does not stop the start", async () => {
  const broken = () => ({}).handle.send();
  expect(await tune("acceptors", {}, broken, "20.19.0")).toBeUndefined();
  expect(await tune("acceptors", {}, async () => broken(), "20.19.0")).toBeUndefined();
});

test("a slow request keeps its context while others end", async () => {
  const track = trackRequestContexts();
  const storage = new AsyncLocalStorage();
  const seen = [];
  const serve = (name, ms) => {
    const response = new EventEmitter();
    return track(response, () =>
      storage.run(name, async () => {
        await sleep(ms);
        seen.push(storage.getStore());
        response.emit("close");
      }),
    );
  };
  await Promise.all([serve("quick", 1), serve("slow", 400)]);
  await sleep(400);
  await serve("later", 1);
  expect(seen).toEqual(["quick", "slow", "later"]);
});

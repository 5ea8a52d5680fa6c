import { expect, test } from "vitest";
import { Batcher } from "./batcher";

function recordingBatcher(mayBlameOneItem) {
  const batches = [];
  const write = async (items) => {
    batches.push(items);
    if (items.includes("bad")) throw new Error("refused");
    return items.map((item) => item.toUpperCase());
  };
  return { batches, batcher: new Batcher({ write, maxBatch: 3, mayBlameOneItem }) };
}

const settle = async (batcher, items) =>
  (await Promise.allSettled(items.map((item) => batcher.add(item)))).map((each) => each.value ?? "rejected");

test("items that arrive together are written together, up to the batch size", async () => {
  const { batcher, batches } = recordingBatcher();
  expect(await settle(batcher, ["a", "b", "c", "d"])).toEqual(["A", "B", "C", "D"]);
  expect(batches).toEqual([["a", "b", "c"], ["d"]]);
});

test("one bad item does not sink its batch", async () => {
  expect(await settle(recordingBatcher(() => true).batcher, ["a", "bad", "c", "d"])).toEqual([
    "A",
    "rejected",
    "C",
    "D",
  ]);
});

test("when the store fails, all that wait fail at once, and later items are tried afresh", async () => {
  const { batcher, batches } = recordingBatcher(() => false);
  expect(new Set(await settle(batcher, ["a", "bad", "c", "d"]))).toEqual(new Set(["rejected"]));
  expect(await batcher.add("e")).toBe("E");
  expect(batches).toHaveLength(2);
});

import { expect, test } from "vitest";
import { compileExpression } from "@/lib/engine/cel";
import { fieldsOf } from "./payload-fields";

test("each field that is offered reads its own value, whatever its key", () => {
  const trigger = { plain: 1, 'a "b"\n': 2, in: 3, if: 4, null: 5, "é-1": { list: [{ deep: 6 }] } };
  const values = fieldsOf(trigger).map(({ expression }) =>
    compileExpression(expression, { type: "dyn" }).evaluate({ trigger }),
  );
  expect(values).toEqual([1, 2, 3, 4, 5, [{ deep: 6 }], 6]);
});

import { compileValue } from "@/lib/automations/template";
import type { StepOf } from "@/lib/contracts/automations/steps";
import type { StepCompiler } from "./step";

export const runFunction: StepCompiler<StepOf<"run_function">> = (step, shape) => {
  const template = compileValue(step.input === undefined ? "{{ ctx.trigger }}" : step.input, shape, "input");
  return (ctx) => {
    const input = template(ctx);
    return {
      input: { function: step.function, input },
      // A function can call out, and nothing says what it has done so far.
      isRepeatable: () => false,
      async run({ services }) {
        const result = await services.functions.run(step.function, input);
        if (result.ok) return { kind: "done", output: result.value };
        return { kind: "failed", error: result.message, unknown: result.status === "TIMEOUT" };
      },
    };
  };
};

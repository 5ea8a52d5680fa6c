import {
  newQuickJSWASMModule,
  newVariant,
  RELEASE_SYNC,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSWASMModule,
} from "quickjs-emscripten";
import { installJson, installRun, installUtilities, type HostOperation } from "./guest";
import { HostOperations } from "./host-operations";
import { MemoryImages } from "./memory-image";
import type { Step, StepEnd, StepReport, ThreadSettings } from "./steps";

const WASM_PAGE_BYTES = 65_536;
const MAX_STACK_BYTES = 512 * 1024;
const FILE_NAME = "function.js";

/** Its size is fixed, so being asked to grow is how it learns that the engine has run out. */
class FixedMemory extends WebAssembly.Memory {
  isExhausted = false;

  override grow(): number {
    this.isExhausted = true;
    throw new RangeError("Out of memory");
  }
}

/** One JavaScript engine in WebAssembly. Handles are never freed: each step begins by overwriting the whole heap. */
export class Machine {
  readonly #images: MemoryImages;
  readonly #fresh: Uint8Array;
  #context!: QuickJSContext;
  #guest!: QuickJSHandle;
  #host: HostOperations;

  static async start(settings: ThreadSettings): Promise<Machine> {
    const pages = settings.memoryBytes / WASM_PAGE_BYTES;
    const wasmMemory = new FixedMemory({ initial: pages, maximum: pages });
    return new Machine(await newQuickJSWASMModule(newVariant(RELEASE_SYNC, { wasmMemory })), wasmMemory, settings);
  }

  private constructor(
    engine: QuickJSWASMModule,
    private readonly memory: FixedMemory,
    private readonly settings: ThreadSettings,
  ) {
    this.#host = new HostOperations(settings.mark);
    this.#images = new MemoryImages(memory, () => this.#setUp(engine));
    this.#fresh = this.#images.save();
  }

  #setUp(engine: QuickJSWASMModule): void {
    const context = (this.#context = engine.newContext());
    context.runtime.setMaxStackSize(MAX_STACK_BYTES);
    const host = context.newFunction("host", (operation, text) => {
      const wanted = context.getString(operation) as HostOperation;
      const given = text && context.typeof(text) === "string" ? context.getString(text) : "";
      return context.newString(this.#answer(wanted, given));
    });
    const mark = context.newString(this.settings.mark);
    for (const install of [installJson, installUtilities, installRun]) {
      const installer = context.evalCode(`(${String(install)})`, "gatehouse.js", { strict: true }).unwrap();
      this.#guest = context.callFunction(installer, context.undefined, host, mark).unwrap();
    }
    context.runtime.setInterruptHandler(() => this.#mustStop());
  }

  #answer(operation: HostOperation, text: string): string {
    try {
      return this.#host[operation](text) ?? "";
    } catch {
      return "";
    }
  }

  #isInterrupted(): boolean {
    return Atomics.load(this.settings.interrupt, 0) !== 0;
  }

  #mustStop(): boolean {
    return this.memory.isExhausted || this.#isInterrupted();
  }

  run(step: Step): StepReport {
    this.memory.isExhausted = false;
    this.#host = new HostOperations(this.settings.mark, step.console);
    this.#images.restore(step.kind === "resume" ? step.image : this.#fresh);
    let end: StepEnd | undefined;
    let broken = false;
    try {
      end = step.kind === "check" ? this.#check(step.code) : this.#advance(step);
    } catch (error) {
      broken = true;
      end = { kind: "failed", message: error instanceof RangeError ? "InternalError: stack overflow" : String(error) };
    }
    // Code may have caught the error that these cause, so what it went on to do does not count.
    if (this.memory.isExhausted) return { end: { kind: "out_of_memory" }, broken };
    if (!end || this.#isInterrupted()) return { end: { kind: "interrupted" }, console: this.#host.lines, broken };
    return { end, console: this.#host.lines, broken };
  }

  /**
   * Compiles, and runs nothing but a `throw` that is put first. The library's own `compileOnly` goes on to read a
   * module through a pointer that it never set, and so can fail for code that is sound.
   */
  #check(code: string): StepEnd {
    const context = this.#context;
    const problemOf = (text: string) => {
      const { error } = context.evalCode(`throw 0;${text.replace(/^#!/, "//")}`, FILE_NAME, { type: "module" });
      return error && context.typeof(error) !== "number" ? error : undefined;
    };
    const problem = problemOf(code);
    if (problem) {
      this.#callGuest("fail", problem);
      return this.#host.end ?? { kind: "failed", message: "It cannot be compiled" };
    }
    // A second default export is an error exactly when there is a first.
    if (problemOf(`${code}\n;export default 0`)) return { kind: "returned", json: "" };
    return { kind: "failed", message: "There is no default export: write `export default (payload) => ({})`" };
  }

  #advance(step: Exclude<Step, { kind: "check" }>): StepEnd | undefined {
    const context = this.#context;
    const given = this.#callGuest("parse", context.newString(step.kind === "start" ? step.args : step.answer));
    if (step.kind === "resume") this.#callGuest("resume", given);
    else {
      if (step.now !== undefined) this.#callGuest("setClock", context.newNumber(step.now));
      const module = context.evalCode(step.code, FILE_NAME, { type: "module" });
      if (module.error) this.#callGuest("fail", module.error);
      else this.#callGuest("start", module.value, given);
    }
    while (!this.#host.end && !this.#mustStop() && context.runtime.hasPendingJob())
      context.runtime.executePendingJobs(16);
    if (this.#mustStop()) return undefined;
    return this.#host.end ?? { kind: "waiting", image: this.#images.save(), requests: this.#host.requests };
  }

  #callGuest(name: keyof ReturnType<typeof installRun>, ...args: QuickJSHandle[]): QuickJSHandle {
    const context = this.#context;
    const result = context.callMethod(this.#guest, name, args);
    if (!result.error) return result.value;
    this.#host.end ??= { kind: "failed", message: "The sandbox could not run the function" };
    return context.undefined;
  }
}

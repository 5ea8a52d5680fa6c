const PAGE_BYTES = 4096;
/** The engine's memory holds its static data, then a stack of this size, then the heap. */
const STACK_BYTES = 5 * 1024 * 1024;

/**
 * Saves and restores the whole state of an engine that is not in the middle of a call: its static data and the used
 * part of its heap. That makes a fresh start a copy, and lets a run that waits give its thread back.
 */
export class MemoryImages {
  readonly #bytes: Uint8Array;
  readonly #words: Uint32Array;
  readonly #staticEnd: number;
  readonly #heapStart: number;
  /** The word in which the allocator keeps the end of the heap. */
  readonly #heapEndAt: number;

  /** `memory` must be newly instantiated and never grow. `setUp` must allocate: that shows where the heap ends. */
  constructor(memory: WebAssembly.Memory, setUp: () => void) {
    this.#bytes = new Uint8Array(memory.buffer);
    const words = (this.#words = new Uint32Array(memory.buffer));
    const firstUsed = STACK_BYTES + 4 * words.subarray(STACK_BYTES / 4).findIndex(Boolean);
    const heapStart = (this.#heapStart = firstUsed - (firstUsed % PAGE_BYTES));
    this.#staticEnd = heapStart - STACK_BYTES + 4 * PAGE_BYTES;

    const before = words.slice(0, this.#staticEnd / 4);
    setUp();
    const isInHeap = (address: number) => address >= heapStart && address <= this.#bytes.length;
    const moved = [...before.keys()].filter((at) => isInHeap(before[at] ?? 0) && words[at] !== before[at]);
    const [highest] = moved.sort((a, b) => (words[b] ?? 0) - (words[a] ?? 0));
    this.#heapEndAt = highest ?? 0;
    const beyond = this.#bytes.subarray(this.#heapEnd, this.#heapEnd + 16 * PAGE_BYTES);
    if (!isInHeap(this.#heapEnd) || beyond.some(Boolean)) throw new Error("The engine's memory has an unknown layout");
  }

  get #heapEnd(): number {
    return this.#words[this.#heapEndAt] ?? 0;
  }

  save(): Uint8Array {
    const heap = this.#bytes.subarray(this.#heapStart, this.#heapEnd);
    const image = new Uint8Array(this.#staticEnd + heap.length);
    image.set(this.#bytes.subarray(0, this.#staticEnd));
    image.set(heap, this.#staticEnd);
    return image;
  }

  /** Also wipes the rest of the heap, which holds the last run's payload and secrets. */
  restore(image: Uint8Array): void {
    const usedUpTo = this.#heapEnd;
    this.#bytes.set(image.subarray(0, this.#staticEnd));
    this.#bytes.set(image.subarray(this.#staticEnd), this.#heapStart);
    this.#bytes.fill(0, this.#heapEnd, usedUpTo);
  }
}

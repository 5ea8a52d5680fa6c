type Listener = (() => void) | { handleEvent(): void };

/** The part of an `AbortSignal` that a call uses. */
export interface CancelSignal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: Listener): void;
  removeEventListener(type: "abort", listener: Listener): void;
}

/** Making an `AbortController` costs more than running a call's hooks, and every call needs one. */
export class Canceller implements CancelSignal {
  aborted = false;
  #listeners: Listener[] = [];

  addEventListener(_type: "abort", listener: Listener): void {
    this.#listeners = [...this.#listeners, listener];
  }

  removeEventListener(_type: "abort", listener: Listener): void {
    this.#listeners = this.#listeners.filter((each) => each !== listener);
  }

  abort(): void {
    if (this.aborted) return;
    this.aborted = true;
    for (const listener of this.#listeners) {
      if (typeof listener === "function") listener();
      else listener.handleEvent();
    }
  }
}

import { useEffect, useRef, useState } from "react";
import { api } from "@/components/kit/data/api-client";
import { messageOf } from "@/lib/contracts/errors";
import { parseJson } from "@/lib/contracts/json";
import type { ReplayEvent, ReplayRequest } from "@/lib/contracts/proof/replay";

type ReplayState = ReplayEvent | { type: "cancelled" } | undefined;

async function* eventsOf({ body }: Response): AsyncGenerator<ReplayEvent> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) yield parseJson(line, 16) as unknown as ReplayEvent;
  }
}

/** One replay at a time. Leaving the editor cancels it. */
export function useReplay() {
  const [state, setState] = useState<ReplayState>();
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function start(request: ReplayRequest) {
    running.current?.abort();
    const { signal } = (running.current = new AbortController());
    setState({ type: "progress", examined: 0, total: 0 });
    try {
      const response = await api.open("POST", "/hooks/replay", request, { query: { stream: true }, signal });
      let last: ReplayEvent | undefined;
      for await (last of eventsOf(response)) if (!signal.aborted) setState(last);
      if (!last || last.type === "progress") throw new Error("The connection was lost before the replay ended.");
    } catch (error) {
      if (!signal.aborted) setState({ type: "error", message: messageOf(error) });
    }
  }

  function cancel() {
    running.current?.abort();
    setState({ type: "cancelled" });
  }

  return { state, start, cancel };
}

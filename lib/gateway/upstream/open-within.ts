import type { Connection } from "./connection";
import { CANCELLED, failure, type ExchangeOptions, type Failure } from "./exchange";
import type { Session } from "./session";

/** Many requests may wait for one handshake, each for no longer than its own time. */
export function openWithin(
  connection: Connection,
  { timeoutMs, signal }: ExchangeOptions & { timeoutMs: number },
): Promise<Session | Failure> {
  return new Promise((resolve) => {
    const finish = (outcome: Session | Failure) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
      resolve(outcome);
    };
    const cancel = () => finish({ ...CANCELLED, cause: "not_sent" });
    const late = failure("timeout", `The server did not begin a session within ${timeoutMs} ms`);
    const timer = setTimeout(finish, timeoutMs, late);
    signal?.addEventListener("abort", cancel);
    void connection.open().then(finish);
  });
}

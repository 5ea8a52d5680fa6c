import { GatehouseError, type ErrorCode } from "@/lib/contracts/errors";

/** The message goes to the sender. The hint is for admins alone, and is worked out only if the refusal is kept. */
export class Refusal extends GatehouseError {
  constructor(
    code: ErrorCode,
    message: string,
    readonly hint?: () => string | undefined,
  ) {
    super(code, message);
  }
}

export class OutboundError extends Error {
  constructor(
    /** `forbidden`: an address or a redirect that we do not follow. */
    readonly kind: "forbidden" | "timeout" | "too_large" | "connection",
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

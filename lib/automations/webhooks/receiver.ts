import { GatehouseError } from "@/lib/contracts/errors";
import { listenerUrl, type Receipt } from "@/lib/contracts/automations/webhooks";
import type { Configured } from "@/lib/config";
import { inRanges } from "@/lib/platform/addresses";
import type { HttpRequest } from "@/lib/platform/exchange";
import { jsonText, readBody, readEvent } from "./event";
import { verifySignature } from "./hmac";
import type { Intake } from "./intake";
import { verifyToken } from "./jwt";
import { listenersById, type Listener } from "./listeners";
import { Refusal } from "./refusal";
import { RefusalLog } from "./refusal-log";

/** Judges a sender's request: its address, its form, its proof, its JSON, and last whether it is new. */
export class Receiver {
  readonly #refusals: RefusalLog;

  constructor(
    private readonly parts: Configured,
    private readonly intake: Intake,
  ) {
    this.#refusals = new RefusalLog(parts);
  }

  async receive(listenerId: string, request: HttpRequest): Promise<Receipt> {
    const { config } = this.parts;
    const known = listenersById(config.current.automations).get(listenerId);
    // It may have just been made or published on another replica, and an event that starts nothing still uses up its id.
    const isLive = known?.automation.published && known.trigger.enabled;
    const listener = isLive ? known : listenersById((await config.refresh()).automations).get(listenerId);
    if (!listener) throw new GatehouseError("not_found", "There is no such listener");

    let body: Buffer | undefined;
    try {
      checkAddress(listener, request);
      body = await readBody(request);
      return await this.#accept(listener, request, body);
    } catch (error) {
      if (error instanceof Refusal) await this.#refusals.note(listener, request, body, error);
      throw error;
    }
  }

  async #accept(listener: Listener, request: HttpRequest, body: Buffer): Promise<Receipt> {
    const { id, trigger, keys } = listener;
    const { baseUrl } = this.parts.settings;
    const event = readEvent(request, body);
    if (keys)
      await verifyToken(request.header("authorization"), event, { baseUrl, url: listenerUrl(baseUrl, id), keys });
    else verifySignature(request.header("webhook-signature"), event, trigger);

    const sender = request.address.slice(0, 100);
    const arrival = { source: "sender", sender, eventId: event.eventId, body: jsonText(body) } as const;
    const receipt = await this.intake.accept(listener, arrival);
    if (!receipt) throw new Refusal("conflict", "Duplicate event ID: this event was already accepted");
    return receipt;
  }
}

function checkAddress({ ranges }: Listener, request: HttpRequest): void {
  if (!ranges || inRanges(request.address, ranges)) return;
  throw new Refusal("forbidden", "The source IP address is not allowed to send to this listener", () =>
    request.header("x-forwarded-for")
      ? "X-Forwarded-For is believed only from the addresses in GATEHOUSE_TRUSTED_PROXIES."
      : undefined,
  );
}

import { jsonSchema, pageSchema } from "@/lib/contracts";
import {
  deliveryListQuerySchema,
  deliverySchema,
  INCOMING_PATH,
  receiptSchema,
  replaySchema,
  rotatedSchema,
  rotationSchema,
  testEventSchema,
} from "@/lib/contracts/automations/webhooks";
import { route } from "@/lib/server/http/route";
import { findDelivery, listDeliveries } from "@/lib/automations/webhooks/deliveries";
import { rotateSecret } from "@/lib/automations/webhooks/rotate";

export const webhookRoutes = [
  route({
    method: "POST",
    path: `${INCOMING_PATH}/{listener_id}`,
    summary: "Send an event, signed with the listener's HMAC secret or with a JWT",
    access: "public",
    busy: true,
    documentedBody: jsonSchema,
    response: receiptSchema,
    handle: ({ runtime, params, request }) => runtime.webhooks.receiver.receive(params.listener_id, request),
  }),
  route({
    method: "GET",
    path: "/api/v1/webhooks/deliveries",
    summary: "List deliveries, refused ones too",
    access: "read",
    query: deliveryListQuerySchema,
    response: pageSchema(deliverySchema),
    handle: ({ runtime, query }) => listDeliveries(runtime.database, query),
  }),
  route({
    method: "GET",
    path: "/api/v1/webhooks/deliveries/{id}",
    summary: "Get a delivery",
    access: "read",
    response: deliverySchema,
    handle: ({ runtime, params }) => findDelivery(runtime.database, params.id),
  }),
  route({
    method: "POST",
    path: "/api/v1/webhooks/deliveries/{id}/replay",
    summary: "Deliver the same body again, to the version that is published now",
    access: "write",
    body: replaySchema,
    response: receiptSchema,
    handle: ({ runtime, params, body, principal }) => runtime.webhooks.replay(params.id, body.unverified, principal),
  }),
  route({
    method: "POST",
    path: "/api/v1/automations/{name}/test-event",
    summary: "Deliver an event to an automation's listener without signing it",
    access: "write",
    body: testEventSchema,
    response: receiptSchema,
    handle: ({ runtime, params, body, principal }) => runtime.webhooks.sendTest(params.name, body.payload, principal),
  }),
  route({
    method: "POST",
    path: "/api/v1/automations/{name}/rotate-secret",
    summary: "Give a listener a new HMAC secret",
    access: "write",
    body: rotationSchema,
    response: rotatedSchema,
    handle: ({ runtime, params, body, principal }) =>
      rotateSecret(runtime.config, principal, params.name, body.overlap_s),
  }),
];

export const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==";

export const text = (text: string) => ({ type: "text", text });
export const image = { type: "image", data: PNG, mimeType: "image/png" };
export const audio = { type: "audio", data: Buffer.from("RIFF\0\0\0\0WAVE").toString("base64"), mimeType: "audio/wav" };
export const embedded = (uri: string) => ({
  type: "resource",
  resource: { uri, mimeType: "text/plain", text: "Embedded" },
});

export const form = (message: string, properties: object) => ({
  method: "elicitation/create",
  params: { message, requestedSchema: { type: "object", properties } },
});
export const sampling = (prompt: string) => ({
  method: "sampling/createMessage",
  params: { messages: [{ role: "user", content: text(prompt) }], maxTokens: 100 },
});
export const roots = { method: "roots/list", params: {} };

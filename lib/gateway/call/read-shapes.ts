import { isJsonObject, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { plainOutput } from "@/lib/engine/output";
import type { ReadRequest } from "@/lib/gateway/types";
import { objectOrEmpty, objectsIn } from "@/lib/gateway/wire/json-rpc";

/** Hooks know tool results alone, so each kind of read is shown to them as one, and rebuilt from what they leave. */
interface ReadShape {
  show(result: JsonObject, input: JsonObject): ToolResult;
  rebuild(shown: ToolResult, original: JsonObject, input: JsonObject): JsonObject;
}

const textBlock = (text: string) => ({ type: "text", text });
const withMeta = (result: JsonObject, { _meta }: JsonObject) => (_meta === undefined ? result : { ...result, _meta });
const MIME_TYPE = /^[\w.+-]{1,64}\/[a-z][\w.+-]{0,99}(;\s*charset=[\w-]{1,20})?$/i;

/** The usual answer, the text that was asked for and nothing else, reaches a function or CEL as its plain value. */
function soleText({ contents }: JsonObject, input: JsonObject): JsonObject | undefined {
  const [first, ...others] = objectsIn(contents);
  if (!first || others.length > 0) return undefined;
  const { uri, text, mimeType = "text/plain", ...rest } = first;
  const isBare = uri === input.uri && MIME_TYPE.test(String(mimeType)) && Object.keys(rest).length === 0;
  return isBare && typeof text === "string" ? first : undefined;
}

const resource: ReadShape = {
  show(result, input) {
    const sole = soleText(result, input);
    const embedded = () => objectsIn(result.contents).map((resource) => ({ type: "resource", resource }));
    return withMeta({ content: sole ? [textBlock(String(sole.text))] : embedded() }, result);
  },
  rebuild(shown, original, input) {
    const described = soleText(original, input) ?? { uri: String(input.uri) };
    const contents = objectsIn(shown.content).flatMap(({ type, text, resource }) => {
      if (type === "text" && typeof text === "string") return { ...described, text };
      return isJsonObject(resource) ? resource : [];
    });
    return withMeta({ contents }, shown);
  },
};

/** The content of each message, and then the description. */
const prompt: ReadShape = {
  show(result) {
    const content = objectsIn(result.messages).map((message) => objectOrEmpty(message.content));
    if (typeof result.description === "string") content.push(textBlock(result.description));
    return withMeta({ content }, result);
  },
  rebuild(shown, original) {
    const blocks = objectsIn(shown.content);
    const roles = objectsIn(original.messages).map(({ role }) => (role === "assistant" ? role : "user"));
    const isDescribed = typeof original.description === "string";
    const isAligned = blocks.length === roles.length + Number(isDescribed);
    const description = isAligned && isDescribed ? blocks.pop()?.text : undefined;
    const messages = blocks.map((content, index) => ({ role: (isAligned && roles[index]) || "user", content }));
    return withMeta({ messages, ...(description !== undefined && { description }) }, shown);
  },
};

const completion: ReadShape = {
  show: (result) => ({ content: [textBlock(stringifyJson(objectOrEmpty(result.completion)))] }),
  rebuild(shown) {
    const { values, total, hasMore } = objectOrEmpty(plainOutput(shown));
    const completion: JsonObject = {
      values: Array.isArray(values) ? values.filter((value) => typeof value === "string") : [],
    };
    if (typeof total === "number") completion.total = total;
    if (typeof hasMore === "boolean") completion.hasMore = hasMore;
    return { completion };
  },
};

export const READ_SHAPES: Record<ReadRequest["method"], ReadShape> = {
  "resources/read": resource,
  "prompts/get": prompt,
  "completion/complete": completion,
};

import type { ContentBlock, GetPromptResult } from "@modelcontextprotocol/server";
import type { HandlerContext } from "../context.ts";
import type { MaybePromise } from "../values.ts";

export interface PromptArgument {
  readonly name: string;
  readonly description?: string;
  readonly required?: boolean;
}

/** A string alone is one message from the user. */
export type PromptContent = string | readonly { role: "user" | "assistant"; content: string | ContentBlock }[];

export interface PromptDef {
  readonly name: string;
  readonly description?: string;
  readonly arguments?: readonly PromptArgument[];
  readonly handler: (args: Record<string, string>, context: HandlerContext) => MaybePromise<PromptContent>;
}

type InferArguments<Argument extends PromptArgument> = {
  [A in Argument as A["name"]]: A extends { required: true } ? string : string | undefined;
};

export function definePrompt<const Arguments extends readonly PromptArgument[] = []>(
  name: string,
  options: {
    readonly description?: string;
    readonly arguments?: Arguments;
    readonly handler: (args: InferArguments<Arguments[number]>, context: HandlerContext) => MaybePromise<PromptContent>;
  },
): PromptDef {
  if (!name || typeof options.handler !== "function")
    throw new TypeError(`Prompt "${name}" needs a name and a handler`);
  // The server checks the required arguments before the handler runs.
  return { ...options, name } as PromptDef;
}

export function toPromptResult({ description }: PromptDef, content: PromptContent): GetPromptResult {
  const messages = typeof content === "string" ? [{ role: "user" as const, content }] : content;
  return {
    description,
    messages: messages.map(({ role, content }) => ({
      role,
      content: typeof content === "string" ? { type: "text", text: content } : content,
    })),
  };
}

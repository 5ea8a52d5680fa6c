import { useState } from "react";
import { JsonView } from "@/components/kit/ui/json-view";
import { Segmented } from "@/components/kit/ui/segmented";
import { Snippet } from "@/components/kit/ui/snippet";
import { isJsonObject, parseJson } from "@/lib/contracts/json";

function onlyText(result: unknown): string | undefined {
  const [block, ...others] = isJsonObject(result) && Array.isArray(result.content) ? result.content : [];
  return others.length === 0 && isJsonObject(block) && typeof block.text === "string" ? block.text : undefined;
}

function structureOf(text: string): object | null {
  try {
    const value = parseJson(text);
    return Array.isArray(value) || isJsonObject(value) ? value : null;
  } catch {
    return null;
  }
}

/** An MCP result. One that is a single text block is shown unescaped, with the whole a click away. */
export function ToolResultView({ value, label }: { value: unknown; label: string }) {
  const [view, setView] = useState("Text");
  const text = onlyText(value);
  if (text === undefined) return <JsonView label={label} value={value} />;
  const shown = view === "Text" ? structureOf(text) : value;
  return (
    <div className="flex flex-col gap-2">
      <Segmented label={`View of the ${label}`} options={["Text", "Whole result"]} value={view} onChange={setView} />
      {shown ? <JsonView label={label} value={shown} /> : <Snippet label={label} text={text} />}
    </div>
  );
}

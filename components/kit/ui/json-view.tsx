import { stringifyJson } from "@/lib/contracts/json";
import { revealHidden } from "./format";
import { Snippet } from "./snippet";

const HIGHLIGHT_LIMIT = 100_000;
const KEY_AND_VALUE = /^( *(?:"(?:[^"\\]|\\.)*": )?)(.*)$/s;

function highlight(text: string) {
  return text.split("\n").map((line, index) => {
    const [, key, value = ""] = KEY_AND_VALUE.exec(line) ?? [];
    return (
      <span key={index}>
        <span className="text-muted">{key}</span>
        <span className={/^[-\dtfn]/.test(value) ? "text-accent" : undefined}>{value}</span>
        {"\n"}
      </span>
    );
  });
}

export function JsonView({ value, label }: { value: unknown; label: string }) {
  const text = revealHidden(stringifyJson(value ?? null, 2));
  return (
    <Snippet text={text} label={label}>
      {text.length > HIGHLIGHT_LIMIT ? text : highlight(text)}
    </Snippet>
  );
}

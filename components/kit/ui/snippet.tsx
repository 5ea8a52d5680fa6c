import { Check, Copy } from "lucide-react";
import { useState, type ReactNode } from "react";
import { toast } from "sonner";
import { IconButton } from "./button";
import { revealHidden } from "./format";
import { Segmented } from "./segmented";

function CopyButton({ text, label }: { text: string; label: string }) {
  const [copied, setCopied] = useState(false);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), 1500);
    } catch {
      toast.error("The browser refused to copy. Select the text and copy it yourself.");
    }
  }
  return <IconButton icon={copied ? Check : Copy} label={copied ? "Copied" : `Copy ${label}`} onClick={copy} />;
}

/** Text to read and copy. `label` names it for screen readers; `children` is a highlighted form of `text`. */
export function Snippet({ text, label, children }: { text: string; label: string; children?: ReactNode }) {
  return (
    <div className="relative min-w-0 rounded-lg border bg-subtle">
      <pre
        role="group"
        aria-label={label}
        tabIndex={0}
        className="max-h-96 overflow-auto rounded-lg py-2 pr-10 pl-3 font-mono text-xs leading-5 whitespace-pre-wrap wrap-anywhere"
      >
        {children ?? revealHidden(text)}
      </pre>
      <span className="absolute top-1 right-1.5">
        <CopyButton text={text} label={label} />
      </span>
    </div>
  );
}

/** The same thing for several languages or clients. */
export function SnippetTabs({
  label,
  snippets,
}: {
  label: string;
  snippets: { label: string; text: string; note?: string }[];
}) {
  const [chosen, setChosen] = useState<string>();
  const shown = snippets.find((snippet) => snippet.label === chosen) ?? snippets[0];
  if (!shown) return null;
  return (
    <div className="flex min-w-0 flex-col gap-2">
      <Segmented label={label} value={shown.label} options={snippets.map((each) => each.label)} onChange={setChosen} />
      <Snippet text={shown.text} label={`${shown.label} snippet`} />
      {shown.note && <p className="text-xs text-muted">{shown.note}</p>}
    </div>
  );
}

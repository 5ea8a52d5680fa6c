import clsx from "clsx";
import dynamic from "next/dynamic";
import type { CodeMirrorProps } from "./code-mirror";

const CodeMirror = dynamic(() => import("./code-mirror"), { ssr: false });

export type CodeEditorProps = CodeMirrorProps & { minLines?: number };

export function CodeEditor({ minLines = 4, ...props }: CodeEditorProps) {
  return (
    <div
      style={{ minHeight: minLines * 20 + 14 }}
      className={clsx(
        "grid min-w-0 grid-cols-1 rounded-md border -outline-offset-1 outline-accent focus-within:outline-2",
        props.invalid ? "border-danger" : "border-line-strong",
        props.readOnly ? "bg-subtle" : "bg-surface",
      )}
    >
      <CodeMirror {...props} />
    </div>
  );
}

import { autocompletion, closeCompletion, type CompletionContext } from "@codemirror/autocomplete";
import { javascript } from "@codemirror/lang-javascript";
import { json } from "@codemirror/lang-json";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import ReactCodeMirror from "@uiw/react-codemirror";
import { useEffect, useMemo, useState } from "react";

export interface CodeMirrorProps {
  label: string;
  value: string;
  onChange?: (text: string) => void;
  language: keyof typeof LANGUAGES;
  placeholder?: string;
  readOnly?: boolean;
  invalid?: boolean;
  describedBy?: string;
  /** Underlined in the text. */
  problem?: { message: string; offset: number } | null;
  /** Dotted names to offer while typing. Pass a constant. */
  completions?: readonly { label: string; detail?: string }[];
}

// CEL's tokens are close enough to JavaScript's for colouring.
const LANGUAGES = {
  cel: () => javascript().language,
  javascript: () => javascript({ typescript: true }),
  json,
  text: () => [],
};

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.number, tags.bool, tags.null], color: "var(--color-accent)" },
  { tag: [tags.string, tags.regexp], color: "var(--color-positive)" },
  { tag: tags.comment, color: "var(--color-muted)", fontStyle: "italic" },
  { tag: tags.typeName, color: "var(--color-warning)" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%", maxHeight: "32rem", fontSize: "12px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--font-mono)", lineHeight: "20px", fontVariantLigatures: "none" },
  ".cm-content": { padding: "6px 0", caretColor: "var(--color-fg)" },
  ".cm-line": { padding: "0 10px" },
  ".cm-placeholder": { color: "var(--color-muted)" },
  ".cm-gutters": { background: "none", border: "none", color: "var(--color-muted)", paddingLeft: "4px" },
  ".cm-tooltip": {
    background: "var(--color-surface)",
    border: "1px solid var(--color-line-strong)",
    borderRadius: "6px",
  },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--color-hover)", color: "var(--color-fg)" },
});

function completeFrom(options: NonNullable<CodeMirrorProps["completions"]>) {
  const source = (context: CompletionContext) => {
    const word = context.matchBefore(/(?<![\w."'])[A-Za-z][\w.]*/);
    return word || context.explicit ? { from: word?.from ?? context.pos, options } : null;
  };
  return autocompletion({ override: [source], icons: false });
}

export default function CodeMirror(props: CodeMirrorProps) {
  const { label, language, completions, invalid = false, describedBy, problem } = props;
  const [view, setView] = useState<EditorView>();

  const setup = useMemo(
    () => ({
      lineNumbers: language === "javascript",
      foldGutter: false,
      highlightActiveLine: false,
      highlightActiveLineGutter: false,
      highlightSelectionMatches: false,
      drawSelection: false,
    }),
    [language],
  );
  const extensions = useMemo(
    () => [
      LANGUAGES[language](),
      syntaxHighlighting(COLOURS),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({
        tabindex: "0",
        "aria-label": label,
        "aria-invalid": String(invalid),
        ...(describedBy && { "aria-describedby": describedBy }),
      }),
      completions ? completeFrom(completions) : [],
    ],
    [language, label, invalid, describedBy, completions],
  );

  useEffect(() => {
    if (!view) return;
    const { length } = view.state.doc;
    const from = Math.max(0, Math.min(problem?.offset ?? 0, length - 1));
    const to = view.state.wordAt(from)?.to ?? Math.min(from + 1, length);
    view.dispatch(
      setDiagnostics(view.state, problem ? [{ from, to, severity: "error", message: problem.message }] : []),
    );
  }, [view, problem, extensions]);

  return (
    <ReactCodeMirror
      value={props.value}
      onChange={props.onChange}
      placeholder={props.placeholder}
      readOnly={props.readOnly}
      theme={THEME}
      basicSetup={setup}
      extensions={extensions}
      // Tab must leave the editor, or a keyboard cannot get past it.
      indentWithTab={false}
      onCreateEditor={setView}
      // A dialog around the editor claims Escape before the editor's own key map sees it.
      onKeyDown={(event) => event.key === "Escape" && view && closeCompletion(view)}
    />
  );
}

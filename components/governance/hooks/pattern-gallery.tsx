import { useOpenRow } from "@/components/kit/data/url-state";
import { PATTERN_NAMES, PATTERNS } from "@/lib/contracts/hooks/patterns";

export function PatternGallery() {
  const { create } = useOpenRow();
  return (
    <ul aria-label="Patterns" className="grid gap-3 sm:grid-cols-2">
      {PATTERN_NAMES.map((name) => (
        <li key={name} className="grid">
          <button
            type="button"
            onClick={() => create(name)}
            className="rounded-lg border px-4 py-3 text-left hover:border-line-strong hover:bg-subtle"
          >
            <span className="block font-medium">{PATTERNS[name].title}</span>
            <span className="block text-muted">{PATTERNS[name].description}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

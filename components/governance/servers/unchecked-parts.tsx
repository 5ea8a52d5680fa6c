import { revealHidden } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import type { UncheckedPart } from "@/lib/contracts/gateway/tools";

export function UncheckedParts({ parts }: { parts: UncheckedPart[] }) {
  if (parts.length === 0) return null;
  return (
    <Notice tone="warning" title="Gatehouse leaves these parts of the input schema for the server to check">
      <ul tabIndex={0} aria-label="Unchecked parts" className="max-h-40 overflow-y-auto">
        {parts.map(({ place, reason }, index) => (
          <li key={index}>
            <code className="text-xs">{revealHidden(place)}</code>: {revealHidden(reason)}
          </li>
        ))}
      </ul>
    </Notice>
  );
}

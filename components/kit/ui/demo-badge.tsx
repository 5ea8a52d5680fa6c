import { Badge } from "./badge";

export function DemoBadge() {
  return (
    <Badge tone="accent" title="Sample data. Remove the demo on the Overview page.">
      Demo
    </Badge>
  );
}

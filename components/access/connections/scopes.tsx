export function Scopes({ scopes }: { scopes: readonly string[] }) {
  return (
    <ul className="flex flex-wrap gap-1">
      {scopes.map((scope) => (
        <li key={scope} className="rounded bg-hover px-1.5 font-mono text-xs leading-5 wrap-anywhere">
          {scope}
        </li>
      ))}
    </ul>
  );
}

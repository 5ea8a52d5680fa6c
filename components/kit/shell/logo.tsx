export function Logo() {
  return (
    <span className="flex items-center gap-2 text-[15px] font-semibold tracking-tight">
      <svg viewBox="0 0 24 24" className="size-6" aria-hidden>
        <rect width="24" height="24" rx="6" className="fill-fg" />
        <path className="fill-surface" d="M5 19V5h3v2h2.5V5h3v2H16V5h3v14h-4v-5a3 3 0 0 0-6 0v5z" />
      </svg>
      Gatehouse
    </span>
  );
}

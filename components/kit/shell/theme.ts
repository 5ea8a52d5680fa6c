export const THEME_COOKIE = "gatehouse-theme";

export const currentTheme = () => document.documentElement.dataset.theme ?? "system";

/** Kept in a cookie, so that the server renders the next page in the right theme. */
export function applyTheme(theme: string): void {
  document.documentElement.dataset.theme = theme;
  document.cookie = `${THEME_COOKIE}=${theme}; path=/; max-age=31536000; samesite=lax`;
}

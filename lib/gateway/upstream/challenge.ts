const PARAMETER = /([\w-]{1,32})\s{0,8}=\s{0,8}(?:"((?:[^"\\]|\\.)*)"|([^\s,]+))/g;
const SCOPE = /^[!#-[\]-~]{1,256}$/;
const MAX_HEADER_LENGTH = 8192;
const MAX_SCOPES = 50;

/** The scopes that an `insufficient_scope` challenge names (RFC 6750), if `WWW-Authenticate` holds one. */
export function lackedScopesIn(header: unknown): string[] | undefined {
  const found = [header].flat().join(", ").slice(0, MAX_HEADER_LENGTH).matchAll(PARAMETER);
  const parameters = new Map([...found].map(([, name = "", quoted, bare]) => [name.toLowerCase(), quoted ?? bare]));
  if (parameters.get("error") !== "insufficient_scope") return undefined;
  const scopes = parameters.get("scope")?.split(/[\s,]+/) ?? [];
  return [...new Set(scopes.filter((scope) => SCOPE.test(scope)))].slice(0, MAX_SCOPES);
}

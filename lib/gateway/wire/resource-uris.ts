/** Whether `uri` is `parent` or one of its sub-resources. `doc://dir2` is not within `doc://dir`. */
export function isWithin(uri: string, parent: string): boolean {
  if (!uri.startsWith(parent)) return false;
  return uri.length === parent.length || parent.endsWith("/") || "/?#".includes(uri.charAt(parent.length));
}

/** The sealed columns are fixed, so the makers of the key behind a change follow its paths, none of which starts so. */
const MAKER_MARK = "#maker:";

export const writeChanged = (paths: readonly string[], makers: readonly string[] = []): string =>
  JSON.stringify([...paths, ...makers.map((maker) => MAKER_MARK + maker)]);

export function readChanged(column: string): { changed: string[]; makers: string[] } {
  const entries = JSON.parse(column) as string[];
  return {
    changed: entries.filter((entry) => !entry.startsWith(MAKER_MARK)),
    makers: entries.filter((entry) => entry.startsWith(MAKER_MARK)).map((entry) => entry.slice(MAKER_MARK.length)),
  };
}

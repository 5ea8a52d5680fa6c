// What a word or a node looks like, for the rules that tell a heading from a value.
import type { Node } from "@/lib/engine/reading/node";

const TYPE_NAME =
  /^(?:str(?:ing)?|text|n?(?:var)?char2?|character varying|num(?:ber|eric)|(?:big|small|tiny)?int(?:eger)?|long|float|double(?: precision)?|real|decimal|money|bool(?:ean)?|date(?:time)?|timestamp(?:tz)?|object|keyword|[iuf](?=\d))\d{0,2}(?:\([\d, ]{0,9}\)?|\[\])?\??$/i;

export const isTypeName = (text: string) => text.length < 30 && TYPE_NAME.test(text);

/** A number, an amount, a date, an id or a mail address. A year and `zip2024` are as likely to be headings. */
export function looksLikeValue(text: string): boolean {
  if (text.length > 200) return false;
  if (/\S@\S/.test(text)) return true;
  const digits = text.replace(/\D/g, "").length;
  if (/^(?!(?:19|20)\d\d$)(?:[A-Z]{3} ?)?[^\p{L}\d]{0,3}\d/u.test(text))
    return digits >= 3 || /[$€£¥]|\dk\b/i.test(text);
  return digits >= 5 && !isTypeName(text);
}

const SENTENCE_OR_CODE = /[={}]|: .|^select |\S+ \S+ \S+ \S+ \S+ \S+ \S+ \S+ /i;

export const mayBeHeading = (text: string) => !SENTENCE_OR_CODE.test(text.slice(0, 200));

/** `value`, `v`, `stringValue`, `number_value`, `valueQuantity` and their like. */
const VALUE_KEY = /value|^(?:vals?|str|v|f|s|n|answers?|responses?|amount|number)$/i;
/** These hold a value only if it is short: a page with the title "Salary" is not one. */
const TEXT_KEY =
  /text|content|^(?:data|string|date|int|integer|float|raw|display\w*|formatted\w*|current|previous|result|(?:old|new|from|to|before|after)(?:_?string)?)$/i;
const DESCRIPTOR_WORD =
  "type|kind|format|status|state|mode|unit|currency|id|oid|uuid|gid|ref|index|position|order|size|length|width|height|precision|scale|count|at|time|timestamp|url|version|modifier|offset|line|bytes";
const DESCRIPTOR_KEY = new RegExp(
  `(?:^|[_-])(?:${DESCRIPTOR_WORD})$|^(?:description|comment|title|label|name|nullable|required|pattern|created|updated|modified|[acm]time|min|max|self|href|class|style|annotations)`,
  "i",
);

const withGaps = (key: string) => key.replace(/([a-z])([A-Z])/g, "$1_$2");

/** A member that only classifies, places or counts the value beside it. */
export const isDescriptorKey = (key: string) => DESCRIPTOR_KEY.test(withGaps(key));
export const isValueKey = (key: string) => VALUE_KEY.test(key) && !isDescriptorKey(key);

export function holdsValue(member: Node): boolean {
  return (
    isValueKey(member.name) ||
    (TEXT_KEY.test(member.name) && member.text.length <= 120 && !isDescriptorKey(member.name))
  );
}

/** A member whose value may be the name of a field. */
export const NAME_KEY =
  /(?:name|key|label|title|field|column|header|heading|caption|question|attribute|property|alias|display)$|^(?:k|id|path|code|tag|param|variable|text)$/i;

/** A member that says which field its record is about. */
export const ABOUT_A_FIELD = /field|column|attribute|property|question|definition|code|type|key|name|label/i;
/** A list of tuples, each with a column's name and its type. */
export const DESCRIBES_COLUMNS = /^(?:description|dtypes?)$/i;

const CELLS_KEY = /(?:cells?|values?|data|row|record|children|content|param(?:eter)?s)$|^[fc]$/i;

/** The cells of a row: a list, or a map that wraps one. */
export function cellsOf(row: Node, depth = 0): readonly Node[] | undefined {
  if (row.form === "list") return row.items;
  if (row.form !== "map" || !row.items) return undefined;
  if (row.items.length > 1 && row.items.every(isNumbered)) return row.items;
  for (const member of depth < 2 ? row.items : []) {
    const cells = member.items && CELLS_KEY.test(member.name) && cellsOf(member, depth + 1);
    if (cells) return cells;
  }
  return undefined;
}

/** As in `{c0: …, c1: …}`. */
function isNumbered({ name }: Node, index: number, all: readonly Node[]): boolean {
  const first = all[0]?.name ?? "";
  return /[01]$/.test(first) && name === first.slice(0, -1) + (Number(first.at(-1)) + index);
}

export const isCellsKey = (key: string) => CELLS_KEY.test(key) || /fields$/i.test(key);

/** The scalar that a cell shows, however it is wrapped. */
export function shownIn(cell: Node, depth = 0): Node | undefined {
  if (!cell.items) return cell;
  if (depth > 8) return undefined;
  const members =
    cell.form === "map" && !isOnlyText(cell.items) ? cell.items.slice(0, 30).filter(mayShow) : cell.items.slice(0, 1);
  for (const member of members) {
    const shown = shownIn(member, depth + 1);
    if (shown) return shown;
  }
  return undefined;
}

const isOnlyText = (members: readonly Node[]) => members.length === 1 && members[0]?.name.length === 1;
const mayShow = (member: Node) => (member.items ? !isDescriptorKey(member.name) : holdsValue(member));

export const holdsAValue = (node: Node) => holdsDigits(node, 0);

function holdsDigits(node: Node, depth: number): boolean {
  if (!node.items) return node.form !== "word" && /\d{3}/.test(node.text.slice(0, 2000));
  return depth < 5 && node.items.slice(0, 20).some((item) => holdsDigits(item, depth + 1));
}

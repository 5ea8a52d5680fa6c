// The ways to write a date. Every expression starts at the edge of a word and is bounded.

/** How the months' names start, in the languages of the labels. */
const MONTH_STEMS = `
  jan jän ene gen sty tammi янв feb fév fev lut helmi фев mar mär mae maa mrt мар apr avr abr kwi huhti апр
  may mai mag mei maj touko мая май jun juin giu cze kes июн jul juil lug lip hein июл aug aoû aou ago sie elo авг
  sep set wrz syys сен oct okt ott out paź paz loka окт nov lis ноя dec dez déc dic des gru joulu дек`;
const MONTH = `(?:${MONTH_STEMS.trim().split(/\s+/).join("|")})\\p{L}{0,9}\\.?`;
const DAY = "(?:[0-2]?\\d|3[01])(?:st|nd|rd|th|er|e|º|°|\\.)?";
const OF = "(?:(?:of|del?) )?";
const YEAR = "(?:1[89]|20)\\d\\d";

export const NUMERIC_DATE =
  /(?<![\w/]|\d[-.])(?:\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d{2})|\d{4}[-/.]\d{1,2}[-/.]\d{1,2})(?!\d|[-/.]\d)/g;

const OTHER_FORMS = [
  `${DAY}[ /-]?${OF}${MONTH}(?:,?[ /-]?${OF}(?:${YEAR}|'?\\d\\d(?!:)))?`,
  `${MONTH}[ /-](?:the )?${DAY}(?<!\\.)(?:,?[ /-]?${YEAR}|, '?\\d\\d(?!:))?`,
  `${YEAR}[ /-]${MONTH}[ /-]${DAY}`,
  "(?:\\d{4}|(?:明治|大正|昭和|平成|令和) ?(?:\\d\\d?|元)) ?年 ?\\d\\d? ?月 ?\\d\\d? ?日",
  "[TSHR]\\d\\d?[./]\\d\\d?[./]\\d\\d?",
  `\\d\\d?(?:[.,]? | [/-] )\\d\\d?(?:[.,]? | [/-] )${YEAR}`,
  `${YEAR}(?:[.,]? | [/-] )\\d\\d?(?:[.,]? | [/-] )\\d\\d?`,
  `${YEAR}(?:0\\d|1[0-2])[0-3]\\d|[0-3]\\d[0-3]\\d(?:19\\d|20[0-4])\\d`,
  // A contact card's day without a year.
  "--[01]\\d-?[0-3]\\d",
];
/** Forms that only a label can tell from other dates and numbers. */
export const OTHER_DATE = new RegExp(`(?<![a-zа-я\\d])(?:${OTHER_FORMS.join("|")})(?!\\d)`, "giu");

/** The year of a real day that is written in numbers, with the year in full. */
export function yearOf(date: string): number | undefined {
  const [low = 0, high = 0, year = 0] = date
    .split(/\D/)
    .map(Number)
    .sort((a, b) => a - b);
  return low >= 1 && low <= 12 && high <= 31 && year >= 1000 ? year : undefined;
}

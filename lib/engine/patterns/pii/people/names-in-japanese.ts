import type { Range } from "@/lib/engine/text/spans";
import { Trait, type Lexicon } from "./lexicon";

const KANJI = /[\p{sc=Han}々]+(?:[ \u3000][\p{sc=Han}々]{1,3}(?![\p{sc=Han}々]))?/gu;
const HONORIFIC = /^ ?(?:さん|さま|様|くん|ちゃん|氏|殿|先生|社長|部長|課長|と申します)/;
const FOREIGN = /(?<![ァ-ヶー・])[ァ-ヶー]{2,10}(?:・[ァ-ヶー]{2,10}){0,2}(?=さん|様|氏(?!名)|と申します)/g;
const NO_NAME = /^(?:お?客|皆|担当者?|関係者|患者|利用者|ユーザー|メンバー|スタッフ|オーナー)$/;

/** Japanese has no capitals. A name is a known surname with a known given name, or before an honorific. */
export function findJapaneseNames(text: string, lexicon: Lexicon): Range[] {
  if (!/[\u3040-\u30ff\u4e00-\u9fff]/.test(text)) return [];
  const found: Range[] = [];
  for (const { 0: run, index } of text.matchAll(KANJI)) {
    for (let offset = 0; offset < run.length; offset++) {
      const length = nameLengthAt(text, index + offset, Math.min(run.length - offset, 7), offset === 0, lexicon);
      if (length > 0) found.push({ start: index + offset, end: index + offset + length });
      offset += length;
    }
  }
  for (const { 0: name, index } of text.matchAll(FOREIGN)) {
    if (!NO_NAME.test(name)) found.push({ start: index, end: index + name.length });
  }
  return found;
}

function nameLengthAt(text: string, start: number, most: number, startsRun: boolean, lexicon: Lexicon): number {
  const isFamily = (length: number) => length <= most && lexicon.of(text.slice(start, start + length)) & Trait.family;
  const family = (startsRun ? [3, 2, 1] : [3, 2]).find(isFamily) ?? 0;
  if (family === 0 && !startsRun) return 0;
  const isHonoured = /[さ様くち氏殿先長と]/.test(text.slice(start + 1, start + most + 2));
  for (let length = Math.max(family, 2) - (family === 1 ? 1 : 0); isHonoured && length <= most; length++) {
    const honorific = HONORIFIC.exec(text.slice(start + length, start + length + 7))?.[0];
    // 様 also ends ordinary words, such as 仕様 and 同様.
    if (honorific && (family > 1 || (family === 1 && length === 1) || /さん|と申/.test(honorific))) {
      return NO_NAME.test(text.slice(start, start + length)) ? 0 : length;
    }
  }
  if (family < 2) return 0;
  for (let length = most; length > family; length--) {
    if (lexicon.of(text.slice(start + family, start + length).trim()) & Trait.given) return length;
  }
  return 0;
}

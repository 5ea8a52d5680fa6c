// What the word lists of four packages say of a word.
import { loadLibrary } from "@/lib/engine/patterns/pii/library";
import { GRAMMAR, TECHNICAL_WORDS } from "./name-words";
import { englishWords, fold } from "./words";

export const Trait = {
  given: 1,
  /** Among the usual given names of English text. */
  usualGiven: 2,
  family: 4,
  /** In a long list of names of any kind, which also holds many ordinary words. */
  listed: 8,
  word: 16,
  commonWord: 32,
  rareWord: 64,
  place: 128,
  town: 256,
  brand: 512,
  /** A month, a weekday or a nationality. */
  otherProper: 1024,
  /** A noun for a person, such as `engineer`. */
  actor: 2048,
  /** An article, a pronoun or a preposition. */
  grammar: 4096,
} as const;

export interface Lexicon {
  /** The traits of a folded word, or of a place or brand of several words. */
  of(word: string): number;
}

const TAG_TRAITS: Record<string, number> = {
  MaleName: Trait.given | Trait.usualGiven,
  FemaleName: Trait.given | Trait.usualGiven,
  FirstName: Trait.given | Trait.usualGiven,
  LastName: Trait.family,
  Person: Trait.family,
  City: Trait.place,
  Country: Trait.place,
  Region: Trait.place,
  Place: Trait.place,
  Organization: Trait.brand,
  SportsTeam: Trait.brand,
  Month: Trait.otherProper,
  WeekDay: Trait.otherProper,
  Demonym: Trait.otherProper,
  Actor: Trait.actor,
};

interface Tagger {
  model(): { one: { lexicon: Record<string, string | string[]> }; two: { switches: Record<string, string> } };
}
type Locale = Partial<Record<"person" | "location" | "word" | "date", Record<string, unknown>>>;
type Add = (words: Iterable<string>, traits: number) => void;

let loaded: Lexicon | undefined;

export function loadLexicon(): Lexicon {
  if (loaded) return loaded;
  const traits = new Map<string, number>();
  const add: Add = (words, added) => {
    for (const word of words) {
      const key = fold(word);
      traits.set(key, (traits.get(key) ?? 0) | added);
    }
  };
  add(englishWords(10, 20), Trait.word | Trait.commonWord);
  add(englishWords(35), Trait.word);
  add(englishWords(40, 50, 55, 60), Trait.rareWord);
  add(Object.keys(loadLibrary<object>("humannames")), Trait.listed);
  addTagged(add);
  addLocales(add);
  for (const word of TECHNICAL_WORDS) traits.set(word, Trait.word | Trait.commonWord);
  add(GRAMMAR, Trait.grammar | Trait.word | Trait.commonWord);
  return (loaded = { of: (word) => traits.get(word) ?? 0 });
}

/** Only the lexicon is used. The tagger is far slower than a gateway can afford, and takes identifiers for people. */
function addTagged(add: Add): void {
  const { one, two } = loadLibrary<Tagger>("compromise/two").model();
  for (const [word, tags] of Object.entries(one.lexicon)) {
    for (const tag of [tags].flat()) if (TAG_TRAITS[tag]) add([word], TAG_TRAITS[tag]);
  }
  for (const [word, readings] of Object.entries(two.switches)) {
    if (readings.startsWith("Person|")) add([word], Trait.listed);
    if (readings === "Person|Place") add([word], Trait.given | Trait.town);
    if (readings === "Person|Date") add([word], Trait.given | Trait.usualGiven | Trait.otherProper);
  }
}

/** The frequent names, the towns and some ordinary words of about seventy countries. */
function addLocales(add: Add): void {
  const { allLocales } = loadLibrary<{ allLocales: Record<string, Locale> }>("@faker-js/faker");
  for (const [code, { person, location, word, date }] of Object.entries(allLocales)) {
    add(stringsIn(person?.first_name), code === "en" ? Trait.given | Trait.usualGiven : Trait.given);
    add(stringsIn(person?.last_name), Trait.family);
    add(stringsIn(location?.city_name), Trait.town);
    add(stringsIn([location?.state, location?.country]), code === "en" ? Trait.place : Trait.town);
    if (/^(?:de|fr|es|it|nl|pt_BR|da|sv|nb_NO|pl)$/.test(code)) {
      add(stringsIn(word), Trait.rareWord);
      add(
        stringsIn([date?.month, date?.weekday]).filter(({ length }) => length > 4),
        Trait.rareWord,
      );
    }
  }
}

function stringsIn(data: unknown): string[] {
  if (typeof data === "string") return [data];
  return typeof data === "object" && data !== null ? Object.values(data).flatMap(stringsIn) : [];
}

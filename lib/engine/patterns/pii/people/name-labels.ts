import type { Labelled, Passage, Vocabulary } from "@/lib/engine/reading";
import { anyOf, fold, plainLabel } from "./words";

/**
 * `name`: the value is a person's name, or a part of one. `person`: it names a person, perhaps by a handle.
 * `party`: a person, a team or a firm. `any`: anything that has a name. `thing`: no person.
 * `part`: a part of a name, if it stands within one.
 */
export type NameLabel = "name" | "person" | "party" | "any" | "thing" | "part";

const NAMES = `(?:first|last|middle|given|family|maiden|birth|sur|fore|christian|f|l)_?names? (?:vor|nach|familien|geburts|zu)name
  prenoms? nom_de_(?:famille|naissance) nom_complet apellidos? nombre_completo primer_nombre cognome nome_completo sobrenome
  apelido (?:voor|achter)naam imie nazwisko fornamn efternamn fornavn e[ft]ternavn etunimi sukunimi jmeno prijmeni
  фамилия фио 氏名 姓名 お名前 姓 名字 苗字 フリガナ ふりがな`;
const PERSONS = `fn sn author assignee reporter reviewer approver committer patient employee applicant candidate student passenger
  guest attendees? participants? signatory signer (?:card|account|policy)_?holder spouse guardian physician doctor person
  emergency_contact next_of_kin attn (?:signed_off|authored|reviewed|approved|signed|reported|prepared)_by
  autor verfasser ansprechpartner(?:in)? (?:mit|sach)?(?:be)?arbeiter(?:in)? kontoinhaber auteur titulaire titular paciente
  autore paziente 担当者 著者 作成者 患者`;
const PARTIES = `owner customer client contact user member manager sender recipient requester creator maintainers?
  contributors? authors organi[sz]er speaker buyer tenant beneficiary payee from to cc bcc assigned_to
  (?:created|updated|modified|requested|submitted)_by kunde absender empfanger cliente destinataire klant 宛名 顧客`;
const ANY =
  "names? (?:full|real|display|legal|nick|preferred)_?name nom nombre nome naam namn navn nimi cn имя 名前 名";
const THINGS = `file folder directory path host domain server product item brand company business organi[sz]ation org
  employer vendor merchant store shop bank team project package app application service table column field class
  function method model font theme city town country state street place school hotel venue firma unternehmen entreprise
  societe empresa azienda bedrijf`;
const NO_PERSONS = "company organi[sz]ation employer vendor brand product font city country firma entreprise empresa";
const PARTS = "first middle last given family full";

const whole = (pattern: string) => new RegExp(`^${pattern}$`, "u");
const last = (pattern: string) => new RegExp(`(?:^| )${pattern}(?: \\d)?$`, "u");
const words = (list: string) => anyOf(fold(list).normalize("NFD"));
const NAME_SUFFIX = "(?: s)?(?: full| display)? ?name";

const RULES: [RegExp, NameLabel][] = [
  [last(words(NAMES)), "name"],
  [last(`(?:${words(THINGS)}${NAME_SUFFIX}|会社名|商品名|ファイル名)`), "thing"],
  [whole(words(NO_PERSONS)), "thing"],
  [last(`(?:${words(PERSONS)}(?:${NAME_SUFFIX}|名)?|(?:full|real|legal) ?name)`), "person"],
  [last(`(?:customer|client|contact|owner|member|sender|recipient|manager)${NAME_SUFFIX}`), "person"],
  [whole(words(PARTIES)), "party"],
  [last(words(ANY)), "any"],
  [whole(words(PARTS)), "part"],
];
const MAY_BE_LABEL = new RegExp(
  `na+m|nom|navn|nimi|apel|imi[eę]|nazwisko|jm[eé]n|empf|фамилия|фио|имя|[名姓苗]|フリガナ|ふりがな|` +
    anyOf(`${PERSONS} ${PARTIES} ${NO_PERSONS} ${PARTS} cn`)
      .replaceAll(" ", ".?")
      // Two letters are in every other word.
      .replace(/(?<=[:|])[a-z]{2}(?=[|)])/g, "(?<![a-z])$&(?![a-z])"),
  "i",
);

const judged = new Map<string, NameLabel | undefined>();

export function nameLabelOf(label: string): NameLabel | undefined {
  if (label.length > 60) return undefined;
  if (!judged.has(label)) {
    if (judged.size >= 5000) judged.clear();
    const plain = plainLabel(label);
    judged.set(label, RULES.find(([rule]) => rule.test(plain))?.[1]);
  }
  return judged.get(label);
}

/** What a value's own label means within the labels around it, as in `{author: {name: …}}` and `{name: {first: …}}`. */
export function meaningOf(value: Labelled, passage: Passage): NameLabel | undefined {
  const own = value.isOuter ? undefined : nameLabelOf(value.label);
  if (own !== "any" && own !== "part") return own;
  const outer = passage.labelsAt(value.start).flatMap(({ label, isOuter }) => (isOuter && nameLabelOf(label)) || []);
  if (own === "part") return outer.some((label) => label === "any" || label === "name") ? "name" : undefined;
  // Which of several is nearest is not known, and a person must not be missed.
  return (["person", "party", "thing"] as const).find((label) => outer.includes(label)) ?? own;
}

export const NAME_LABELS: Vocabulary = {
  mayBeIn: (text) => MAY_BE_LABEL.test(text),
  has: (label) => nameLabelOf(label) !== undefined,
};

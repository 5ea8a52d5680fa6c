import type * as Stdnum from "stdnum";
import type { Passage, Vocabulary } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import { findIds } from "./id-forms";
import type { Kind } from "./kind";
import { DOCUMENT, SERIAL } from "./labels/harmless";
import { Label } from "./labels/label";
import { NATIONAL_ID as CLEAR_LABEL } from "./labels/personal";
import { Place } from "./labels/place";
import { loadLibrary } from "./library";
import { rangesOf } from "./matching";

/** Schemes are named by country and by the library's name for them. Under these labels, one must validate. */
const AMBIGUOUS_LABELS: readonly [terms: string, schemes: string][] = [
  ["sin nas", "CA.sin"],
  ["tin ein", "US.ein US.ssn DE.idnr"],
  ["tfn", "AU.tfn"],
  ["utr", "GB.utr"],
  ["ppsn?", "IE.pps"],
  ["nir insee nss", "FR.nir"],
  ["nie", "ES.nie"],
  ["nip", "PL.nip"],
  ["cf", "IT.codicefiscale"],
  ["pan", "IN.pan"],
  ["inn", "RU.inn"],
  ["ru[nt]", "CL.run"],
  ["rfc", "MX.rfc"],
  ["a[hv][vs]", "CH.ssn"],
  ["niss insz", "BE.insz"],
  ["id_nr", "DE.idnr"],
  [
    "id_(?:number|no) personal_(?:id|number|code)",
    "ZA.idnr CN.ric SE.personnummer NO.fodselsnummer PL.pesel ES.dni EE.ik",
  ],
];
const AMBIGUOUS = AMBIGUOUS_LABELS.map(([terms, schemes]) => ({ label: new Label({ terms, mustEnd: true }), schemes }));
const ANY_AMBIGUOUS = new Label({ terms: AMBIGUOUS_LABELS.map(([terms]) => terms).join(" "), mustEnd: true });

/** Forms that nothing else has. With a right check digit they need no label. */
const UNMISTAKABLE = Object.entries({
  "BR.cpf": /\d{3}\.\d{3}\.\d{3}-\d\d/,
  "BE.insz": /\d\d\.\d\d\.\d\d-\d{3}\.\d\d/,
  "CH.ssn": /756\.\d{4}\.\d{4}\.\d\d/,
  "CL.run": /\d\d?\.\d{3}\.\d{3}-[\dK]/,
  // Other letters end hexadecimal numbers and literals too.
  "ES.dni": /\d{8}-?[GHJKMNP-TV-Z]/,
  "ES.nie": /[XYZ]-?\d{7}-?[A-Z]/,
  "FI.hetu": /[0-3]\d[01]\d{3}[-A]\d{3}[A-Y]/,
  "FR.nir": /[12] \d\d [01]\d \d[\dAB] \d{3} \d{3} \d\d/,
  "GB.nino": /[A-Z]{2} \d\d \d\d \d\d [A-D]/,
  "IT.codicefiscale": /[A-Z]{6}\d\d[A-T]\d\d[A-Z]\d{3}[A-Z]/,
  "MX.curp": /[A-Z]{4}\d{6}[HM][A-Z]{5}[A-Z\d]\d/,
  "SE.personnummer": /(?:19)?[3-9]\d[01]\d[0-3]\d-\d{4}/,
}).map(([scheme, { source }]) => ({ scheme, form: new RegExp(`(?<![\\w./+-])${source}(?![\\w/+]|[.-]\\d)`, "g") }));

const LABELS: Vocabulary = {
  mayBeIn: () => true,
  has: (label) => CLEAR_LABEL.has(label) || ANY_AMBIGUOUS.has(label),
};

function compile() {
  const { stdnum } = loadLibrary<typeof Stdnum>("stdnum");
  const isValid = (scheme: string, id: string) => {
    const [country = "", name = ""] = scheme.split(".");
    const validator = stdnum[country]?.[name];
    if (!validator) throw new Error(`There is no check for ${scheme}`);
    return validator.validate(id).isValid;
  };

  return (passage: Passage): Range[] => {
    const { text } = passage;
    if (!/\d/.test(text)) return [];
    const labelled = findIds(text, (id, range) => {
      const place = new Place(passage, range);
      if (CLEAR_LABEL.has(/^[A-Z]+(?= )/.exec(id)?.[0] ?? "")) return false;
      if (place.follows(CLEAR_LABEL)) return true;
      if (place.leadsValueOf(CLEAR_LABEL)) return !place.follows(SERIAL);
      if (place.isInside(CLEAR_LABEL) && !place.isRuledOutBy(SERIAL)) return true;
      return (
        place.isNamed(ANY_AMBIGUOUS) &&
        AMBIGUOUS.some(
          ({ label, schemes }) => place.isNamed(label) && schemes.split(" ").some((each) => isValid(each, id)),
        )
      );
    });
    const bare = UNMISTAKABLE.flatMap(({ scheme, form }) =>
      rangesOf(text, form, (id, range) => isValid(scheme, id) && !new Place(passage, range).isRuledOutBy(DOCUMENT)),
    );
    return [...labelled, ...bare];
  };
}

export const NATIONAL_ID: Kind = {
  type: "national_id",
  placeholder: "[NATIONAL_ID_REDACTED]",
  labels: LABELS,
  otherLabels: [SERIAL],
  compile,
};

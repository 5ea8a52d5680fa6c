// How the street line of an address is written, by country.
import { loadLibrary } from "@/lib/engine/patterns/pii/library";
import { anyOf } from "./words";

/** `sure` needs nothing more. A `likely` form needs a hint from its words or its sentence, a `bare` one
 * a strong hint. An `unnumbered` street counts only as where someone lives or gets mail. */
export interface StreetForm {
  readonly certainty: "sure" | "likely" | "bare" | "unnumbered";
  readonly pattern: RegExp;
  /** Such a form is quick to look for everywhere. */
  readonly needsNoSign: boolean;
}

/** Each word as listed, with a capital, and in capitals. */
const anyCase = (list: string) => {
  const words = list.trim().split(/\s+/);
  const spellings = words.flatMap((word) => [word, word.charAt(0).toUpperCase() + word.slice(1), word.toUpperCase()]);
  return anyOf([...new Set(spellings)].join(" ").replaceAll(".", "\\."));
};
const capitalised = (list: string) => `(?=\\p{Lu})${anyCase(list)}`;

const START = String.raw`(?<![\p{LC}\d_$€£@=]|[\d\p{LC}][./-]|\d[,:]|\S[+-](?=0))`;
const END = String.raw`(?![\p{LC}\d_%(=]|[.,:/-]\d)`;
const WORD = String.raw`\p{Lu}[\p{L}\p{M}'’-]{0,30}`;
const NAME = String.raw`(?:(?:St|Mt|Dr|Jr|Ft|Gen|Prof|\p{Lu})\.|${WORD}|\d{1,3}(?:st|nd|rd|th|ST|ND|RD|TH))`;
const LEADING_NUMBER = String.raw`\d{1,6}(?:[-/]\d{1,4})?(?:-?[A-Za-z]| 1/2)?`;
const HOUSE = String.raw`(?:(?:[Nn]r|[Nn]o|[Nn]úm|n)\.? ?|[Nn]\.?[º°] ?|#)?\d{1,5}(?: ?[A-Z](?![\p{L}'’]| \p{Ll})|[a-z])?(?:[-/]\d{1,4}[A-Za-z]?){0,2}`;
const COMPASS = String.raw`(?:[NS][EW]|[NS]\.[EW]\.|[NSEW]|North|South|East|West)`;
const LINK = String.raw`(?:(?:de|del|della|delle|dei|degli|di|da|das|do|dos|du|des|la|las|le|les|los|el|van|von|der|den|aux?|y|e) |[dl]['’]|dell['’])`;
const ROMANCE_NAME = String.raw`${LINK}{0,3}(?:\d{1,2} (?:de )?\p{L}{3,10}|${NAME})(?: ${LINK}{0,3}${NAME}){0,4}`;

const USUAL_SUFFIXES = `street st avenue ave av road rd boulevard blvd lane ln drive dr terrace parkway pkwy highway hwy
  crescent mews turnpike expressway freeway`;
const BRITISH_SUFFIXES =
  "close parade quay wharf yard rise gate vale croft end broadway embankment esplanade circus wynd";
const COMPOUND_ENDINGS = `straße strasse str. gasse allee platz chaussee straat laan gracht plein kade singel dijk steeg dreef
  gatan vägen gränd gata veien vegen gaten gade vej stræde katu kuja polku tänav straeti stræti allén stien svingen vænget kaari raitti rinne promenade`;
const DOUBTFUL_ENDINGS =
  "weg ring damm ufer steig pfad graben markt hof berg tie vei veg väg stigen torget braut vegur bakken backen hagen lia gärdet park pad ská ova";
const FRENCH =
  "rue avenue av. boulevard bd bd. place chemin impasse allée quai cours route square passage faubourg rang voie sentier parvis résidence chaussée";
const LEADING = `viale piazza piazzale corso vicolo strada largo contrada borgo calle avenida avda. av. paseo plaza carrer
  camino carretera carrera ronda travesía rambla glorieta rúa rua travessa praça alameda estrada rodovia rue ulica aleja
  plac osiedle rondo skwer bulw. str. bulevardul calea aleea intrarea náměstí třída jalan rotonda lungomare salita
 calzada pasaje callejón calleja senda bajada urbanización urbanização passeig avinguda praceta beco quai chemin impasse`;

export const UNIT =
  String.raw`(?:${anyCase("apt apartment suite ste unit flat floor fl room rm building bldg app appt apto piso puerta edificio interno appartamento bât whg zimmer lok lgh leil bloc ap")}\.? ?#?|# ?)` +
  String.raw`(?:[A-Z]?-?\d{1,5}(?:-?[A-Za-z])?|(?<= )[A-Z])${END}|\d{1,2}(?:st|nd|rd|th) [Ff]loor|\d{1,2}\.?[ºª°](?: ?[A-Z]\b)?`;

/** Every form that starts with a word holds one of these. Looking only near them is ten times faster. */
export const STREET_SIGN =
  /\d(?<=\p{Lu}[\p{L}\p{M}.'’-]{0,50},? ?(?:[\p{Ll}.º°#]{1,7} ?)?\d|\d de \p{L}{3,10},? \d|(?:[Bb]ox|BOX|улица) #?\d)|s\/n|FPO|Street|Road|Avenue|Lane|Boulevard|tra(?:ß|ss|at)|gatan|vägen|\b(?:Drive|Ave|Blvd|Rd|St)\b/gu;

export function streetForms(): StreetForm[] {
  const postal = loadLibrary<{ suffix: string; standardAbbr: string }[]>("street-types")
    .flatMap(({ suffix, standardAbbr }) => [suffix, standardAbbr])
    .join(" ")
    .toLowerCase();
  const english = (suffixes: string, comma = "") =>
    String.raw`${LEADING_NUMBER}${comma} (?:${NAME} (?:of |the )?){1,4}${capitalised(suffixes)}(?:\.? ${COMPASS}(?!\p{L}| \p{Lu}\p{Ll}))?`;
  const compound = (endings: string) =>
    String.raw`(?:(?:Alte|Neue|Große|Kleine|Obere|Untere|Oude|Nieuwe|Lange|Korte|Stora|Lilla|Norra|Södra|Van|Sint|St\.) )?` +
    String.raw`\p{Lu}[\p{L}.-]{1,40}${anyCase(endings)} ?${HOUSE}`;

  const sure = [
    english(USUAL_SUFFIXES, ",?"),
    String.raw`${LEADING_NUMBER} (?:${COMPASS}\.? )?(?:Broadway|(?:(?:US|State|County) )?(?:Highway|Hwy|Route|Road) \d{1,4}|Avenue (?:[A-Z]|of the ${WORD}))`,
    String.raw`(?:[Pp]\.? ?[Oo]\.? ?(?:[Bb]ox|BOX)|Post Office Box|GPO Box|(?:PSC|psc|[Uu]nit) \d{1,5},? [Bb]ox|Postfach|Postbus|Postboks|Boîte [Pp]ostale|Apartado(?: de [Cc]orreos)?|Casella [Pp]ostale|Caixa [Pp]ostal) #?\d{1,6}(?: \d\d){0,2}`,
    // The armed forces' mail goes to a ship.
    String.raw`US(?:S|NS|NV|CGC) ${WORD}(?: ${WORD})?(?=,?\s{1,2}FPO )`,
    compound(COMPOUND_ENDINGS),
    String.raw`(?:${WORD} (?=${WORD}s [gv]))?${WORD} (?:Straße|Strasse|Str\.|Gasse|Allee|Platz|Weg|Damm|Ufer|Ring(?<=er Ring)|[Gg]ade|[Vv]ej|[Vv]äg|[Gg]ata|vei|Allé|(?<=s )[Gg]ate|utca|krt\.|u\.|út|tér|ulica|iela|körút|köz|Bulvarı|Caddesi|Cad\.|Sokak|Sok\.) ${HOUSE}`,
    String.raw`\d{1,5}(?: ?(?:bis|ter)|[A-Za-z])?,? ${anyCase(FRENCH).replace(/\|(?:place|route|square|passage|cours|rang)(?=\|)/g, "")} ${ROMANCE_NAME}`,
    String.raw`\d{1,5}(?: ?(?:bis|ter))?,? (?:(?:[Rr]ue|impasse|allée|chemin) ${LINK}{0,2}\p{Ll}{3,20}(?: ${WORD})?|(?:place|route|square|passage|cours) (?=d)${LINK}${ROMANCE_NAME})`,
    String.raw`(?:${anyCase(LEADING)} |C/ ?|(?:[Uu]l|[Aa]l|[Pp]l|[Oo]s|[Уу]л)\.(?<!et al\.) ?|улица )${ROMANCE_NAME},? (?:${HOUSE}|s/n|д\. ?\d{1,4})`,
  ];
  const likely = [
    english(`${postal} ${BRITISH_SUFFIXES}`),
    compound(DOUBTFUL_ENDINGS),
    String.raw`${anyCase("via")} ${ROMANCE_NAME},? ${HOUSE}`,
    String.raw`(?:Avenue|Boulevard|Place|Route|Passage|Chaussée) ${ROMANCE_NAME},? ${HOUSE}`,
    String.raw`(?:Am|An der|Auf der|Auf dem|Im|In der|Zum|Unter den) ${WORD}(?: ${WORD})? ${HOUSE}`,
    String.raw`\d{1,5},? ${anyCase(`${FRENCH} via calle avenida rua travessa alameda rodovia`)} ${ROMANCE_NAME}`,
  ];
  const bare = [
    String.raw`${LEADING_NUMBER} (?:[a-z]{1,20} |\d{1,3}(?:st|nd|rd|th) ){1,3}${anyOf(`${USUAL_SUFFIXES} court ct way place close`)}`,
    String.raw`${WORD}(?: ${LINK}{0,2}${WORD}){0,2},? ${HOUSE}`,
    String.raw`${LEADING_NUMBER},? ${NAME}(?: ${LINK}{0,2}${NAME}){0,3}`,
    String.raw`(?:${NAME} ){1,3}${capitalised(USUAL_SUFFIXES)}(?:,? ${HOUSE})?`,
  ];
  const unnumbered = [
    String.raw`(?<=(?:\b(?:on|at|in|to|off|der|de|på)|[:,]) )(?:(?:${NAME} ){1,3}(?:Street|Road|Avenue|Lane|Boulevard)|\p{Lu}[\p{L}-]{2,40}(?:[Ss]tra(?:ß|ss)e|straat|gatan|vägen))(?! \p{Lu})`,
  ];
  const forms = (certainty: StreetForm["certainty"], sources: string[]) =>
    sources.map((source) => ({
      certainty,
      needsNoSign: source.startsWith("\\d"),
      pattern: new RegExp(`${START}(?:${source})${END}`, "gu"),
    }));
  return [
    ...forms("sure", sure),
    ...forms("likely", likely),
    ...forms("bare", bare),
    ...forms("unnumbered", unnumbered),
    // Last, so that a unit is first taken with its street.
    ...forms("sure", [String.raw`(?:Apt\.?|Apartment) #?\d{1,4}[A-Z]?`]),
    { certainty: "sure", needsNoSign: true, pattern: JAPANESE },
  ];
}

/** The ward or town, the district, and the numbers of block and house. The parts are written as one word. */
const JAPANESE =
  /(?<![\p{sc=Han}ヶ])[\p{sc=Han}ヶ]{1,14}[市区町村郡][\p{sc=Han}\p{sc=Katakana}がの]{1,12} ?(?:(?:\d{1,2}|(?<=[一二三四五六七八九十]))丁目(?:\d{1,4}(?:番地?|[-−ー])?){0,2}(?:\d{1,4})?号?|\d{1,4}(?:[-−ー]\d{1,4}){1,3}|\d{1,5}番地?(?:\d{1,4}号?)?)|(?<!\d)\d{1,2}丁目\d{1,4}(?:番地?|[-−ー])\d{1,4}号?/gu;

import { anyOf, Label, wordsOf } from "@/lib/engine/patterns/pii/labels/label";

const PASSWORDS = `
  *passw(?:or)?d pass_phrase pass_code *passwort *kennwort mot_de_passe mdp contrase[nñ]a senha palavra_passe
  *wachtwoord has[lł]o *l[öo]senord(?:et)? *passord(?:et)? adgangskode kodeord *salasana lykilorð парол[ья] *パスワード *暗証番号`;
const KEYS = `
  *secret (?:api|access|secret|private|auth|account|app|master|signing|encryption|subscription|client|admin|service|shared)_key(?:_base)?
  (?:api|access|auth|refresh|bearer|session|security|private|secret|bot)_token psk api_schl[üu]ssel cl[eé]_(?:d_)?api *シークレット *api_キー`;
/** Words that as often mean something else. */
const VAGUE = "*token pass pwd? auth credentials? key clave jeton токен *トークン";

export const SECRET_STEMS =
  /pass|pwd?\b|secret|token|key|auth|credential|cookie|psk|kennwort|mdp|contrase|senha|wachtw|has[lł]o|senord|adgangsk|kodeord|salasana|lykilor|clave|jeton|schl[üu]ssel|cl[eé].{0,3}api|парол|токен|パスワード|暗証番号|シークレット|トークン|キー/i;

/** What a page asks for or says about a password, and tokens that only mark a place in a list. */
const NO_SECRET = new RegExp(
  `${anyOf(`
    page paging pagination next prev(?:ious)? continuation cursor sync delta resume idempotency (?:client_)?request cancel(?:lation)?
    progress public publishable is has show hide forgot(?:ten)? invalid wrong incorrect missing require[sd]? use allow enable
    existing label (?:[be]os|pad|unk|sep|cls|mask|stop)`)} (?:\\w+ )?\\w+$`,
);
const definition = {
  stems: SECRET_STEMS,
  fillers:
    "plain(?:text)? raw clear(?:text)? b_64 base_64 hex confirm(?:ation)? old new prod(?:uction)? dev staging test live",
  mustEnd: true,
  unless: NO_SECRET,
};

const PASSWORD = new Label({
  ...definition,
  terms: `${PASSWORDS} (?<=\\S\\s)(?:pass|pwd?) (?:require|db|master)pass`,
  unless: /\b(?:is|has|show|hide|forgot|require[sd]?|use|first|second|render|compiler?)(?: \w+)? \w+$/,
});
const KEY = new Label({ ...definition, terms: KEYS });
const MAYBE = new Label({ ...definition, terms: VAGUE });
const HEADER = new Label({ stems: SECRET_STEMS, terms: "authorization cookies?", mustEnd: true });

/**
 * How much a label promises: any value is a password, but a vague label needs one that looks random. A short one,
 * such as `pass`, also takes letters with digits.
 */
export type Strength = "password" | "key" | "short" | "vague";

export function strengthOf(label: string): Strength | undefined {
  // In code, `allPass` and `shadowPass` are no passwords.
  if (/[a-z]Pass$/.test(label) && !/(?:db|user|admin|root|smtp|mail|ftp|proxy|auth)Pass$/i.test(label)) return "vague";
  if (PASSWORD.has(label)) return "password";
  if (KEY.has(label)) return "key";
  if (/^(?:pass|pwd?)$/i.test(label)) return "short";
  if (!MAYBE.has(label)) return undefined;
  // A key mostly names something. In the name of an environment variable, it is a service's.
  const isLoose = /key[\W_\d]*$/i.test(label);
  return !isLoose ||
    (/^[A-Z\d_]+_KEY$/.test(label) && !/(?:CACHE|GPG|PGP|PRIMARY|STORAGE|SORT|PARTITION|OBJECT|SITE)_KEY/.test(label))
    ? "vague"
    : undefined;
}

export const isHeader = (label: string) => HEADER.has(label);

const LABEL_WORD = new RegExp(anyOf(`${PASSWORDS} secrets? tokens? keys? apikey pass pwd credentials? auth\\w*`));

/** A text that holds such a word speaks of a secret. */
export const mentionsSecret = (text: string) => LABEL_WORD.test(wordsOf(text));

// Whether what stands after a secret's label is the secret, or only stands for one.
import { anyOf, wordsOf } from "@/lib/engine/patterns/pii/labels/label";
import { mentionsSecret, type Strength } from "./labels";

/**
 * `setting`: where only data stands, as in `NAME=value`, a URL or a flag. `literal`: quoted, or a cell or a JSON value.
 * `line`: unquoted and all of its line, as in YAML. `loose`: unquoted in a sentence or in code.
 */
export type Position = "setting" | "literal" | "line" | "loose";

const TEMPLATE =
  /^[$%@#!]?(?:\{.*\}|\(.*\)|\[.*\]|<.*>)$|\$\{|\{\{|<%|^\$\(|^[{<[][A-Za-z_ .-]*$|^%(?:\w+%|\(\w+\)s|\d*[sdvq])$|^\$(?:env:)?(?:[A-Z_][A-Z\d_]*|[a-z_][A-Za-z_.]*\d?|(?:[A-Z][a-z]+)+|\d)$|^[:@*&!][A-Za-z_]+$|^__\w+__$|^!(?:[A-Za-z]+ |vault)/;
const MASKED =
  /\*{3}|[•●█]{2}|x{5}|X{5}|0{12}|^0x[\dA-Fa-f]{1,8}$|#{4}|\.{3}|…|^(.)\1*$|REDACTED|^\[[A-Z_]+_[\da-f]{12}\]/;
/** A file, an address, or the name of a variable or of a stored secret. */
const REFERENCE =
  /^(?:~|\.{0,2})\/[\w.-]+(?:\/[\w.-]+)*\/?$(?<![A-Za-z\d]{16})|^[A-Za-z]:\\|^[a-z][a-z\d+]*:\/\/|^(?:env|file|vault|arn|ref|secret):|^ENC[[(]|^[A-Z]+\d?(?:_[A-Z]+\d?)+$|^[\w/.-]+\.(?:pem|key|json|txt|[jt]s|html?|ya?ml)$/;
const INVITATION = new RegExp(
  anyOf(
    "your\\w* here example sample placeholder dummy fake insert enter replace(?:_?me)? change_?(?:me|it|this) todo tbd redacted hidden masked removed omitted filtered",
  ),
);
const SAYS_NOTHING = new RegExp(
  `^(?:${anyOf(`
    true false yes no on off none null nil undefined empty blank unset not set n a default auto always never required optional enabled
    disabled unknown string str text number int(?:eger)? bool(?:ean)? any object bytes buffer varchar char value val input data
    my the some new old user name test foo bar baz abc xyz xxx api access client db app bearer basic include omit same origin
    pass(?:w(?:or)?d|phrase)? pwd? secret token key prompt ask show hide confirm repeat reset change login weak strong invalid`)} ?)+$`,
);
const SENTENCE = new RegExp(
  anyOf("the an? is are was be to of for in or and not must should can will with this that if at least you"),
);
const CODE =
  /^(?:[A-Za-z_$][\w$]*(?:\??\.|->|::))+[A-Za-z_$#]+\d{0,3}!?$|^[!&*(]*[A-Za-z_$][\w$.?:>-]*[([<](?:$|["'`{]|[\w$.,:=*<>()[\]-]*[)\]>]$|[A-Za-z_$.]+$)|^[A-Za-z_][\w.]*\([a-z_]+=|^[([{/]|^[!&*-]+[A-Za-z_.]+$|^(?:[Uu]?[Ii]nt|[Ff]loat|[Bb]ase|[Ss]ha|[Uu]tf)\d+[A-Za-z]*$/;

/** The call of a method, or a function that is declared to return a pointer. */
const METHOD_CALL = /^[a-z_$][\w$]*(?:\??\.#?[a-z_$][\w$]+)+\(|^\*+[A-Za-z]+(?:_[A-Za-z]+\d?){2,}\(/;

const hasDigitsAndLetters = (value: string) => /\d/.test(value) && /\p{L}/u.test(value);

/** Letters and digits that take turns as they do not in a name. */
export function looksRandom(value: string): boolean {
  if (/\s/.test(value)) return false;
  const turns = value.match(/\d(?=[A-Za-z])|[A-Za-z](?=\d)/g)?.length ?? 0;
  const capitals = value.match(/[A-Z](?![a-z]{2})/g)?.length ?? 0;
  if (value.length >= 8 && turns >= 3) return true;
  return (
    value.length >= 16 &&
    (/[A-Za-z]\d{6}|\d{6}[A-Za-z]/.test(value) || (!/[_. -]/.test(value) && (turns > 1 || capitals > 5)))
  );
}

/** A template, a mask or an invitation to put the real one there. */
export function isStandIn(value: string): boolean {
  if (TEMPLATE.test(value) || MASKED.test(value) || REFERENCE.test(value)) return true;
  if (/^your[a-z_-]+$/i.test(value)) return true;
  if (value.length > 64 || looksRandom(value)) return false;
  const words = wordsOf(value);
  return (
    INVITATION.test(words) || SAYS_NOTHING.test(words.replace(/(?<= \w+ \w+) (?:123\d*|\d{1,3})$/, "")) || words === ""
  );
}

export function isSecret(value: string, strength: Strength, position: Position): boolean {
  const head = value.slice(0, 256);
  if (
    value.length < (strength === "password" ? 4 : 6) ||
    isStandIn(head) ||
    /^[\^~<>=]*v?(?:\d:)?\d+\.(?:\d+|x)(?:\.[\dx]|[+~][a-z])/.test(head)
  )
    return false;
  if (METHOD_CALL.test(head) || (position === "loose" && /^\w+(?:Password|Secret|Token|Key|Credentials?)$/.test(head)))
    return false;
  // People do choose it as a password, but no service gives it out as a key.
  if (strength !== "password" && "01234567890".includes(head)) return false;
  const isQuoted = position === "literal";
  if (!isQuoted && CODE.test(head) && !(position !== "loose" && /^[([{/]/.test(head) && looksRandom(head)))
    return false;
  if (strength === "short" && position !== "loose" && /^\p{L}\S{7,}$/u.test(head) && /\d/.test(head)) return true;
  if (strength === "vague" || strength === "short")
    return looksRandom(head) || (position === "setting" && head.length >= 8 && hasDigitsAndLetters(head));
  if (/\s/.test(head)) return strength === "password" && position !== "loose" && isPassphrase(head);

  if (/^\d+$/.test(head)) return position !== "loose" || head.length >= 6;
  // A name in code may end in a digit.
  if (/\d/.test(head))
    return (
      position !== "loose" ||
      looksRandom(head) ||
      (head.length >= 6 &&
        !/^[a-z]+[A-Z_]\w*\d$|^(?:pass(?:word)?|key|secret|token|arg|ref)\d$|^\d+-[a-z]+$/.test(head))
    );
  if (/[\p{L}][!@#$%^&*+=?~][\p{L}]|[!@#$%^&*]$/u.test(head) && /[a-z]/i.test(head))
    return position !== "loose" || !/^\p{L}+[!*]+$/u.test(head);
  if (looksRandom(head) || position === "setting") return true;

  // Words alone are as likely a caption, a type or a name in code.
  if (position === "loose" || /[^A-Za-z._-]/.test(head) || (mentionsSecret(head) && !/^[a-z]{14,}$/.test(head)))
    return false;
  if (strength === "key" && head.length < 12) return false;
  return isQuoted
    ? !/^[a-z]+\.[\w.]+$/.test(head)
    : /^[a-z]+(?:-[a-z]+)*$/i.test(head) && !/^(?:[A-Z][a-z]+)+$|^[a-z]+(?:[A-Z][a-z]+)+$/.test(head);
}

function isPassphrase(value: string): boolean {
  if (mentionsSecret(value) || SENTENCE.test(wordsOf(value)) || /[.:?]$|[|=(){}<>,]/.test(value)) return false;
  return (
    /^[a-z]+(?: [a-z]+){2,7}$/.test(value) ||
    (hasDigitsAndLetters(value) && /[A-Za-z]\d|\d[A-Za-z!]|[a-z] \d+!?$/.test(value))
  );
}

/** Such a password is also the name of a user, a database or an image. */
export const isPlainWord = (value: string) => /^(?:[A-Za-z][a-z]{0,9}|\d{1,6})$/.test(value);

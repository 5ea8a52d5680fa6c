import { rangesOf, type Detector, type Range } from "./matching";

const TOKEN_FORMS = [
  "(?:AKIA|ASIA)[A-Z0-9]{16}(?![A-Za-z0-9])", // AWS key id
  "gh[pousr]_[A-Za-z0-9]{30}[A-Za-z0-9]*|github_pat_\\w{22}\\w*", // GitHub
  "glpat-[\\w-]{20}[\\w-]*", // GitLab
  "(?:xox[abeoprs]|xapp)-[A-Za-z0-9-]{10}[A-Za-z0-9-]*", // Slack
  "(?:[sr]k_(?:live|test)|whsec)_[A-Za-z0-9]{16}[A-Za-z0-9]*", // Stripe
  "sk-(?=[\\w-]{0,60}[A-Z0-9])[\\w-]{32}[\\w-]*", // OpenAI, Anthropic
  "AIza[\\w-]{35}|ya29\\.[\\w-]{20}[\\w-]*", // Google
  "(?:npm|hf)_[A-Za-z0-9]{34}[A-Za-z0-9]*|pypi-AgE[\\w-]{40}[\\w-]*", // Package registries
  "SG\\.[\\w-]{22}\\.[\\w-]{43}", // SendGrid
  "eyJ[\\w-]+\\.eyJ[\\w-]+\\.[\\w-]*", // JSON Web Token
];
const TOKEN = new RegExp(`(?<![\\w-])(?:${TOKEN_FORMS.join("|")})`, "g");
const BEARER = /\bBearer ((?=[\w.~+/-]{0,40}\d)[\w.~+/-]{20}[\w.~+/-]*=*)/g;
const AWS_SECRET = /secret_?access_?key\W{1,6}([A-Za-z0-9/+]{40})/gi;
const URL_PASSWORD = /:\/\/[^\s:/@]{0,100}:([^\s/@]{3,200})(?=@)/g;
const KEY_EDGE = /-----(BEGIN|END) [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----/g;

export const findSecrets: Detector = (text, name) => [
  ...[TOKEN, BEARER, AWS_SECRET, URL_PASSWORD].flatMap((regex) => rangesOf(text, regex)),
  ...(name && text.length === 40 && /secret_?access_?key$/i.test(name) ? [{ start: 0, end: 40 }] : []),
  ...findPrivateKeys(text),
];

/** A key whose end was cut off runs to the end of the text. */
function findPrivateKeys(text: string): Range[] {
  const keys: Range[] = [];
  let start: number | undefined;
  for (const { 0: line, 1: edge, index } of text.matchAll(KEY_EDGE)) {
    if (edge === "BEGIN") start ??= index;
    if (edge === "BEGIN" || start === undefined) continue;
    keys.push({ start, end: index + line.length });
    start = undefined;
  }
  return start === undefined ? keys : [...keys, { start, end: text.length }];
}

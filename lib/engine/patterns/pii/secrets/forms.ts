import type { Range } from "@/lib/engine/text/spans";
import { rangesOf } from "@/lib/engine/patterns/pii/matching";
import { findPrivateKeys } from "./private-keys";

const TOKEN_FORMS = [
  "(?:AKIA|ASIA)[A-Z0-9]{16}(?![A-Za-z0-9])", // AWS key id
  "gh[pousr]_[A-Za-z0-9]{30}[A-Za-z0-9]*|github_pat_\\w{22}\\w*", // GitHub
  "glpat-[\\w-]{20}[\\w-]*", // GitLab
  "(?:xox[abeoprs]|xapp)-[A-Za-z0-9-]{10}[A-Za-z0-9-]*", // Slack
  "(?:[sr]k_(?:live|test)|whsec)_[A-Za-z0-9]{16}[A-Za-z0-9]*", // Stripe
  "sk-(?=[\\w-]{0,60}[A-Z0-9])(?!ecdsa-|ssh-)[\\w-]{32}[\\w-]*", // OpenAI, Anthropic
  "AIza[\\w-]{35}|ya29\\.[\\w-]{20}[\\w-]*", // Google
  "(?:npm|hf)_[A-Za-z0-9]{34}[A-Za-z0-9]*|pypi-AgE[\\w-]{40}[\\w-]*", // Package registries
  "SG\\.[\\w-]{22}\\.[\\w-]{43}", // SendGrid
  "eyJ[\\w-]+\\.eyJ[\\w-]+\\.[\\w-]*", // JSON Web Token
];
// A dash that opens a line marks it as removed.
const TOKEN = new RegExp(`(?<!\\w|[\\w-]-)(?:${TOKEN_FORMS.join("|")})`, "g");
const BEARER = /\b[Bb]earer ((?=[\w.~+/-]{0,40}\d)[\w.~+/-]{20}[\w.~+/-]*=*)/g;
const AWS_SECRET = /secret_?access_?key\W{1,6}([A-Za-z0-9/+]{40})/gi;
const URL_PASSWORD = /:\/\/[^\s:/@]{0,100}:([^\s/@]{3,200})(?=@)/g;

/** Keys and tokens that are known by their form alone. */
export function findTokens(text: string): Range[] {
  return [TOKEN, BEARER, AWS_SECRET].flatMap((regex) => rangesOf(text, regex));
}

/** All that has the form of a secret in a setting called `name`, with no regard to whether it is only an example. */
export function findSecrets(text: string, name: string): Range[] {
  return [
    ...findTokens(text),
    ...rangesOf(text, URL_PASSWORD),
    ...(text.length === 40 && /secret_?access_?key$/i.test(name) ? [{ start: 0, end: 40 }] : []),
    ...findPrivateKeys(text),
  ];
}

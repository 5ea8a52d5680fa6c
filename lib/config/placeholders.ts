import { joinPath, type Issue } from "@/lib/contracts/errors";
import type { JsonObject } from "@/lib/contracts/json";
import { withValueAt, type Path } from "./paths";
import { secretTexts } from "./secrets";
import type { SectionRules } from "./section-rules";

/** `${NAME}`, `${env:NAME}`, `${NAME:-default}` or `${{ secrets.NAME }}`. A further `$` in front is the escape. */
const PLACEHOLDER = /(\$?)\$(\{\s*[A-Za-z_][^{}]{0,200}\}|\{\{\s*(?:secrets|env|vars)\.[^{}]{1,200}\}\})/g;
const SECRET_REFERENCE = /^\{secret:[A-Za-z_]\w*\}$/;
/** Other tools' templates, and what a page shows in a secret's place. */
const WHOLE_PLACEHOLDER = /^(?:\{\{\s*[A-Z][A-Z0-9_]+\s*\}\}|%[A-Z][A-Z0-9_]{3,}%|\$\([A-Z][A-Z0-9_]+\)|\[REDACTED\])$/;
/** A password can look like this by chance, so it gets only a warning. */
const SHELL_VARIABLE = /(?:^|\s)\$[A-Z_][A-Z0-9_]{2,}$/;

const ESCAPE = "If the secret really holds this text, write $${ for ${";
const UNRESOLVED = {
  env: `\${env:NAME} is filled in only in a file that \`gatehouse apply\` or GATEHOUSE_CONFIG reads, and only once. Give the value itself. ${ESCAPE}`,
  secret: `\${secret:NAME} is filled in only in a server's URL, headers, args and env. Give the value itself. ${ESCAPE}`,
  whole: "This is a placeholder that nothing fills in, so its text would become the secret. Give the value itself",
  other: `This holds a placeholder that nothing fills in, so its text would become the secret. Give the value itself, or \${env:NAME} in a file for \`gatehouse apply\` or GATEHOUSE_CONFIG. ${ESCAPE}`,
};

type Rules = Pick<SectionRules<never>, "secrets" | "refersToSecrets">;

/** The text without its escapes, and why it cannot be a secret, if it cannot. It never quotes the text. */
export function readSecret(text: string, path: Path, rules: Rules): { value: string; problem?: string } {
  const takesReferences = rules.refersToSecrets?.includes(path[0] ?? "");
  let problem = WHOLE_PLACEHOLDER.test(text) ? UNRESOLVED.whole : undefined;
  const value = text.replace(PLACEHOLDER, (whole, escape: string, braced: string) => {
    const isReference = SECRET_REFERENCE.test(braced);
    if (isReference && takesReferences) return whole;
    if (escape) return `$${braced}`;
    problem ??= UNRESOLVED[isReference ? "secret" : braced.startsWith("{env:") ? "env" : "other"];
    return whole;
  });
  return { value, problem };
}

/** Reads the new secrets of an item. One that is already stored stays as it is, since something may depend on it. */
export function readNewSecrets(item: JsonObject, previous: JsonObject | undefined, rules: Rules) {
  const stored = new Set(secretTexts(previous ?? {}, rules.secrets).map(({ text }) => text));
  const issues: Issue[] = [];
  let read = item;
  for (const { path, text } of secretTexts(item, rules.secrets)) {
    if (stored.has(text)) continue;
    const { value, problem } = readSecret(text, path, rules);
    if (problem) issues.push({ path: joinPath(...path), message: problem });
    else if (value !== text) read = withValueAt(read, path, value);
  }
  return { read, issues };
}

export const looksUnfilled = (text: string, path: Path, rules: Rules): boolean =>
  readSecret(text, path, rules).problem !== undefined || SHELL_VARIABLE.test(text);

/** The names of arguments that hold text to store or to search for, rather than a path or a command. */
const TEXT_ARGUMENT =
  /^(?:q|sql|code|(?:\w*_|old|new|search)?(?:query|pattern|regex|contents?|text|str|string|body|message|comment|description|title|diff|patch))$/i;

// `event.key`, `items[0].key`, `load().env` and `process\.env`. A quote or a slash beside it makes it a file's name.
const PROPERTY =
  /(?<![\w$./\\"'`@-])(?:[a-z_$][\w$]{0,60}\.){1,8}key(?![\w/"'`-])|(?<=[\w)\]][)\]?]|[([][)\]]|\b(?:process|meta)\\)\.(?:key|env)\b(?!\/)/gi;
const NAMES_A_KEY_FILE = /priv|secret|server|client|master|cert|tls|ssl|rsa|sign|prod|(?:^|\.)(?:ca|com|org|net)\./i;
const READS_A_FILE = /(?:\b(?:cat|less|head|tail|cp|mv|scp|base64|open|read|file(?:name)?:?|path:)|\s-\w+|<) ?$/i;

export function holdsText(argument: string | undefined): boolean {
  return argument !== undefined && TEXT_ARGUMENT.test(argument);
}

/** Blanks what reads as a property in source code, unless it may well be a file or `isListed` knows it by name. */
export function withoutProperties(text: string, isListed: (word: string) => boolean): string {
  if (!/\.(?:key|env)/i.test(text)) return text;
  return text.replace(PROPERTY, (word, at: number) => {
    const isFile = NAMES_A_KEY_FILE.test(word) || READS_A_FILE.test(text.slice(Math.max(0, at - 16), at));
    return isFile || (!word.startsWith(".") && isListed(word.toLowerCase())) ? word : "_";
  });
}

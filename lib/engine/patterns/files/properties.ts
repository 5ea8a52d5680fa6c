import { oneOf } from "@/lib/engine/shell";
import type { ListedFiles } from "./listed-files";

// `item.key`, `rows[0].key`, `load().env`, `a?.key` and `process\.env`. A slash, a dash or a quote beside it makes it a file's name.
const PROPERTY =
  /(?<![\w$./\\@~"-])[a-z_$][\w$]{0,80}(?:\\?\.[a-z_$][\w$]{0,80}){1,16}(?![\w$/-])|(?<=[\w)\]][?!]|[)\]])(?:\.[a-z_$][\w$]{0,80}){1,16}(?![\w$/-])/gi;
const LEADING_DOT_KEY = /(?<![\w/\\.~*?-])((?:\.\w{1,80}){0,16})\.key(?![\w/.-])/gi;
const NAMES_A_KEY_FILE =
  /priv|secret|server|client|master|cert|tls|ssl|rsa|sign|prod(?!uct)|(?:^|\.)(?:ca|com|org|net)\./i;
const isKeyword = oneOf(`return in of if elif else and or not is await yield typeof case new delete del void throw raise
  assert print puts echo when while unless until for range with as from import select by where on then extends`);

/** Blanks the properties in a piece of source code that is outside its strings. `cat a.key` is no code, and stays. */
export function withoutProperties(code: string, files: ListedFiles): string {
  return code.replace(PROPERTY, (chain, at: number) => {
    if (chain.startsWith(".")) return "";
    const wordBefore = /(\w+)[ \t]+$/.exec(code.slice(Math.max(0, at - 24), at))?.[1];
    const isArgument = wordBefore !== undefined && !isKeyword(wordBefore.toLowerCase());
    return isArgument || files.hasByName(chain) ? chain : "_";
  });
}

/** For a search, where no grammar tells `event.key` from `server.key`, and the name must. */
export function withoutSearchedProperties(text: string, files: ListedFiles): string {
  return text.replace(LEADING_DOT_KEY, "$1").replace(PROPERTY, (chain) => {
    if (chain.startsWith(".") || /^(?:process|import\\?\.meta)\\?\.env/.test(chain)) return "";
    const isProperty = /\.key$/i.test(chain) && !NAMES_A_KEY_FILE.test(chain) && !files.hasByName(chain);
    return isProperty ? "_" : chain;
  });
}

export interface ShellWord {
  /** Without quotes, and with what the line itself sets filled in. Another variable stays `$NAME`. */
  readonly text: string;
  /** With its quotes and backslashes, which another kind of shell may read differently. */
  readonly written: string;
  /** It has an unquoted `*` or `?`, and so may become any number of file names. */
  readonly isGlob: boolean;
}

/** Where a command's standard output goes. */
export type Destination =
  | { readonly kind: "caller" }
  | { readonly kind: "file"; readonly path: string }
  | { readonly kind: "pipe"; readonly readers: readonly SimpleCommand[] }
  /** Into a word of another command. `isKnown`: that word's `text` holds it. */
  | { readonly kind: "substitution"; readonly isKnown: boolean };

export interface Streams {
  /** Standard input, where the line spells it out: a here-document, a here-string or a piped `echo`. */
  readonly input?: { readonly text: string };
  readonly output: Destination;
}

export interface SimpleCommand extends Streams {
  /** The first word in lower case, without its folder and `.exe`. */
  readonly program: string;
  /** The program and its arguments. A word that can take several values, as in a loop, is here once for each. */
  readonly words: readonly ShellWord[];
  /** The words that `sudo`, `bash -c` and the like run. They are listed as commands of their own too. */
  readonly passedOn: ReadonlySet<ShellWord>;
}

export interface Redirection {
  readonly operator: string;
  readonly target: ShellWord;
}

export interface ShellLine {
  /** Every command that may run, at any depth. */
  readonly commands: readonly SimpleCommand[];
  /** To and from files. */
  readonly redirections: readonly Redirection[];
  /** Words of no command: the values of variables, the lists of loops, and the operands of `case` and `[[ ]]`. */
  readonly otherWords: readonly ShellWord[];
  /** Functions and aliases that the line defines. A command of such a name is not the usual program. */
  readonly defined: ReadonlySet<string>;
}

export type ShellReading =
  ({ readonly isParsed: true } & ShellLine) | { readonly isParsed: false; readonly problem: string };

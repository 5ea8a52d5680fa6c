import { statSync } from "node:fs";

// The system reports most of these as ENOENT. The words reach clients too, so they quote no setting.

/** Throws when a command could not run in this folder. */
export function checkFolder(cwd: string): void {
  let isFolder: boolean;
  try {
    isFolder = statSync(cwd).isDirectory();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const why = code === "ENOENT" ? "does not exist" : `cannot be opened (${code})`;
    throw new Error(`The server's command could not be started: its folder, cwd, ${why}`, { cause: error });
  }
  if (!isFolder) throw new Error("The server's command could not be started: its cwd is not a folder");
}

export function whyNotStarted(command: string, code: string | undefined): string {
  return `The server's command could not be started${causeOf(command, code)}`;
}

function causeOf(command: string, code: string | undefined): string {
  if (code === "EACCES") return ": it is not a file that Gatehouse may run (EACCES)";
  if (code !== "ENOENT") return ` (${code})`;
  if (/\s/.test(command)) {
    return ": no program has this name, which looks like a whole command line. There is no shell, so give the program alone as command, and its arguments in args";
  }
  if (/^[~$]/.test(command)) return ": there is no shell to fill in ~ or a variable. Give the program's full path";
  return /[\\/]/.test(command)
    ? ": that file, or the interpreter in its first line, does not exist (ENOENT)"
    : ": no program of that name is on the PATH (ENOENT)";
}

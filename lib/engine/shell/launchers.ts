import type { ShellWord } from "./line";
import { argumentsOf, oneOf } from "./options";

/** What one program runs in its turn. */
export type Launch =
  | { readonly kind: "command"; readonly words: readonly ShellWord[] }
  /** `parameters` become `$0`, `$1` and so on. */
  | {
      readonly kind: "script";
      readonly text: string;
      readonly words: readonly ShellWord[];
      readonly parameters?: readonly ShellWord[];
    }
  /** Its standard input is a script. */
  | { readonly kind: "input" };

type Launcher = (words: readonly ShellWord[]) => Launch[];

const asCommand = (words: readonly ShellWord[]): Launch[] => (words.length > 0 ? [{ kind: "command", words }] : []);
const asScript = (words: readonly ShellWord[]): Launch[] => [
  words.length > 0 ? { kind: "script", text: words.map(({ text }) => text).join(" "), words } : { kind: "input" },
];

/** The words from the first operand on, after `skipped` operands of the launcher's own and any `NAME=value`. */
function rest(valued: string, skipped = 0): (words: readonly ShellWord[]) => readonly ShellWord[] {
  const takesValue = oneOf(valued);
  return (words) => {
    let operands = 0;
    for (const { option, word, index } of argumentsOf(words, takesValue)) {
      if (option || word.text === "-" || /^\w+=[^\s]*$/.test(word.written.replace(/=["'][^]*/, "="))) continue;
      if (operands++ === skipped) return words.slice(index);
    }
    return [];
  };
}

function runs(valued = "", skipped = 0, launch = asCommand): Launcher {
  const restOf = rest(valued, skipped);
  return (words) => launch(restOf(words));
}

/** The value of one of these options is a script. Without one, `otherwise` decides. */
function runsOption(options: string, otherwise: Launcher, valued = ""): Launcher {
  const isScript = oneOf(options);
  const takesValue = oneOf(`${options} ${valued}`);
  return (words) => {
    const launches = otherwise(words);
    const [first] = launches;
    const own = first?.kind === "command" ? words.slice(0, -first.words.length) : words;
    for (const { option, value, word } of argumentsOf(own, takesValue)) {
      if (isScript(option) && value !== undefined) return [{ kind: "script", text: value, words: [word] }];
    }
    return launches;
  };
}

const takesShellValue = oneOf("-o -O --rcfile --init-file");

function shell(words: readonly ShellWord[]): Launch[] {
  const options = new Set<string>();
  for (const { option, word, index } of argumentsOf(words, takesShellValue)) {
    if (option) options.add(option);
    else if (/^\+\w+$|^-$/.test(word.text) || /^\+[oO]$/.test(words[index - 1]?.text ?? "")) continue;
    else if (options.has("-c"))
      return [{ kind: "script", text: word.text, words: [word], parameters: words.slice(index + 1) }];
    else if (!options.has("-s") && word.text !== "/dev/stdin") return [];
  }
  return [{ kind: "input" }];
}

function find(words: readonly ShellWord[]): Launch[] {
  const launches: Launch[] = [];
  let start = 0;
  words.forEach(({ text }, index) => {
    if (start === 0 && /^-(?:exec|ok)(?:dir)?$/.test(text)) start = index + 1;
    else if (start > 0 && (text === ";" || (text === "+" && words[index - 1]?.text === "{}"))) {
      launches.push(...asCommand(words.slice(start, index)));
      start = 0;
    }
  });
  return start > 0 ? [...launches, ...asCommand(words.slice(start))] : launches;
}

const CONTAINER_OPTIONS = `-e -u -w -v -p -h -l -m -f -H --env --env-file --user --workdir --volume --publish --name --network
  --net --mount --entrypoint --platform --label --hostname --memory --cpus --restart --pull --add-host --cap-add --cap-drop
  --device --gpus --index --file --project-name --profile --context --host --detach-keys --security-opt --tmpfs`;
const afterOwnOptions = rest(CONTAINER_OPTIONS);
const afterContainer = rest(CONTAINER_OPTIONS, 1);

function container(words: readonly ShellWord[]): Launch[] {
  let action = afterOwnOptions(words);
  if (action[0]?.text === "compose" || action[0]?.text === "container") action = afterOwnOptions(action);
  return action[0]?.text === "exec" || action[0]?.text === "run" ? asCommand(afterContainer(action)) : [];
}

function afterDashes(words: readonly ShellWord[]): Launch[] {
  const dashes = words.findIndex(({ text }) => text === "--");
  return dashes === -1 ? [] : asCommand(words.slice(dashes + 1));
}

const SUDO_OPTIONS = "-u -g -h -p -C -D -R -T -U -r -t --user --group --host --prompt --chdir --chroot";
const ENV_OPTIONS = "-u -C -a --unset --chdir --argv0";
const XARGS_OPTIONS = "-a -d -E -I -J -L -n -P -s --arg-file --delimiter --max-args --max-procs --max-chars";
const SSH_OPTIONS = "-B -b -c -D -E -e -F -I -i -J -L -l -m -O -o -P -p -Q -R -S -W -w";
const each = (names: string, launcher: Launcher) => names.split(" ").map((name) => [name, launcher] as const);
const commandOrShell = (words: readonly ShellWord[]) => (words.length > 0 ? asCommand(words) : asScript(words));
const runsCommand = runs();

const LAUNCHERS = new Map<string, Launcher>([
  ...each("sh bash dash ash ksh zsh", shell),
  ...each("nohup setsid builtin busybox", runsCommand),
  ...each("sudo doas", runs(SUDO_OPTIONS, 0, commandOrShell)),
  ...each("docker podman nerdctl docker-compose", container),
  ...each("kubectl oc", afterDashes),
  ...each(
    "su runuser",
    runsOption("-c --command", () => [{ kind: "input" }]),
  ),
  // `command -v` only looks a name up.
  ["command", (words) => (/^-p?[vV]/.test(words[1]?.text ?? "") ? [] : runsCommand(words))],
  ["env", runsOption("-S --split-string", runs(`${ENV_OPTIONS} -S --split-string`), ENV_OPTIONS)],
  ["exec", runs("-a")],
  ["time", runs("-f -o --format --output")],
  ["nice", runs("-n --adjustment")],
  ["ionice", runs("-c -n --class --classdata")],
  ["stdbuf", runs("-i -o -e --input --output --error")],
  ["timeout", runs("-k -s --kill-after --signal", 1)],
  ["chroot", runs("--userspec --groups", 1, commandOrShell)],
  ["flock", runsOption("-c --command", runs("-w -E -c --timeout --command", 1))],
  ["xargs", runs(XARGS_OPTIONS)],
  ["find", find],
  ["eval", (words) => (words.length > 1 ? asScript(words.slice(1)) : [])],
  ["trap", (words) => (words.length > 2 ? asScript(words.slice(words[1]?.text === "--" ? 2 : 1).slice(0, 1)) : [])],
  ["watch", runs("-n --interval", 0, asScript)],
  ["ssh", runs(SSH_OPTIONS, 1, asScript)],
]);

export function launchesOf(program: string, words: readonly ShellWord[]): Launch[] {
  return LAUNCHERS.get(program)?.(words) ?? [];
}

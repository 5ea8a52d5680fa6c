import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { quoteWord, readShell } from "./index";

const wordsOf = (line) => readShell(line).commands.map(({ words }) => words.map(({ text }) => text));
const commandsOf = (line) => wordsOf(line).map((words) => words.join(" "));

test.each([
  ["a 1 | b 2 && c; d &", ["a 1", "b 2", "c", "d"]],
  ["if a; then b; else c; fi; while d; do e; done", ["a", "b", "c", "d", "e"]],
  ["case $x in y) a;; esac; f() { b; }; (c)", ["a", "b", "c"]],
  ['a "$(b `c`)" <(d) ${x:-$(e)} $((1 + $(f)))', ["c", "b $(…)", "d", "e", "f", expect.stringMatching(/^a /)]],
  ["[[ -n $(a) ]]; x=$(b); y[$(c)]=1; : > $(d)", ["a", "b", "c", "d", ":"]],
  ["x=r; y=m; $x$y -f {a,b}.log", ["rm -f a.log b.log"]],
  ["for f in a b; do rm $f; done", ["rm a b"]],
  ["echo 'rm a; rm b' # rm c", ["echo rm a; rm b"]],
  ["cat <<'END'\nrm a\n$(rm b)\nEND", ["cat"]],
  ["cat <<END\nrm a\n$(rm b)\nEND", ["rm b", "cat"]],
  ["$(echo rm) a", ["echo rm", "rm a"]],
])("%j runs %j", (line, commands) => expect(commandsOf(line)).toEqual(commands));

test.each([
  "sudo -u root -E rm a",
  "env -i A=1 B='x y' rm a",
  "env -S 'rm a'",
  "nohup nice -n 5 timeout -s KILL 10 rm a",
  "time command rm a",
  "xargs -0 -n 1 rm a",
  "/bin/bash -euo pipefail -c 'rm a'",
  "sh -c 'rm \"$1\"' _ a",
  "bash -lc \"sudo sh -c 'rm a'\"",
  "eval rm a",
  "trap 'rm a' EXIT",
  "watch -n 2 'rm a'",
  "su app -c 'rm a'",
  "flock /run/lock rm a",
  "ssh -p 2222 -o BatchMode=yes build 'cd /srv && rm a'",
  "docker exec -it -u app web rm a",
  "docker compose -f dev.yml run --rm web sh -c 'rm a'",
  "kubectl exec web -c app -- rm a",
  "find . -type f -exec rm a \\; -print",
  "bash <<END\nrm a\nEND",
  "ssh build <<'END'\nrm a\nEND",
  "sh <<< 'rm a'",
  "echo 'rm a' | sudo bash -s",
  "cat <<END | sh\nrm a\nEND",
])("%j runs rm", (line) => expect(wordsOf(line)).toContainEqual(["rm", "a"]));

test.each(["command -v rm a", "bash build.sh 'rm a'", "python <<END\nrm a\nEND", "git commit -m 'rm a'"])(
  "%j does not",
  (line) => expect(readShell(line).commands.map(({ program }) => program)).not.toContain("rm"),
);

test("gives each command's program and where its output goes", () => {
  const { commands, redirections } = readShell("/usr/bin/Sort < in 2>&1 | uniq.exe >> out");
  expect(commands).toMatchObject([
    { program: "sort", output: { kind: "pipe", readers: [{ program: "uniq" }] } },
    { program: "uniq", output: { kind: "file", path: "out" } },
  ]);
  expect(redirections.map(({ operator, target }) => operator + target.text)).toEqual(["<in", ">>out"]);
});

test.each([
  ["an open quote", "echo 'a"],
  ["an error within a substitution", "echo $(if)"],
  ["an error within a script", "bash -c 'if'"],
  ["another shell's syntax", "echo (Get-Item a)"],
  ["a null character", "echo a\0b"],
  ["deep substitutions", `${"$(".repeat(5000)}a${")".repeat(5000)}`],
  ["deep functions", "f() ".repeat(20_000)],
  ["deep launchers", `${"sudo ".repeat(20_000)}a`],
  ["a variable that doubles", `a=xx; ${"a=$a$a; ".repeat(60)}`],
  ["braces that multiply", `echo ${"{a,b}".repeat(60)}`],
  ["too long a line", "a ".repeat(200_000)],
])("reports %s as not parsed", (_name, line) =>
  expect(readShell(line)).toEqual({ isParsed: false, problem: expect.stringMatching(/^It/) }),
);

test("gives the words that Bash gives", () => {
  const pieces = [
    "a",
    ".b",
    " ",
    "'c d'",
    '"e f"',
    "\\ ",
    "\\'",
    '"\\""',
    "$'\\x67'",
    "$v",
    '"$v"',
    "${v}",
    "{h,i}",
    "\\\n",
  ];
  const word = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 });
  const lines = fc
    .sample(word, { seed: 5, numRuns: 300 })
    // Bash would take the letters after a bare variable for more of its name.
    .map((parts) => `v='j k'; printf '%s|' x ${parts.map((part) => (part === "$v" ? "$v/" : part)).join("")} y`);
  const printed = execFileSync("bash", ["-c", lines.join("; echo\n")], { encoding: "utf8" }).split("\n");
  expect(lines.map((line) => `${wordsOf(line)[0].slice(2).join("|")}|`)).toEqual(printed);
});

test("a quoted word is read back as it was", () => {
  const words = fc.array(fc.string(), { minLength: 1 });
  const check = (given) => void expect(wordsOf(["x", ...given].map(quoteWord).join(" "))).toEqual([["x", ...given]]);
  fc.assert(fc.property(words, check), { seed: 5 });
});

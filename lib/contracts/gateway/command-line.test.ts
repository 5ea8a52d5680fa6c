import { expect, test } from "vitest";
import { splitCommandLine } from "./command-line";

test.each([
  ["npx -y  server /tmp", ["npx", "-y", "server", "/tmp"]],
  [`node "/My Files/a.js" --name='a b' c\\ d`, ["node", "/My Files/a.js", "--name=a b", "c d"]],
  ["docker run \\\n  image", ["docker", "run", "image"]],
  ["docker run \\   image", ["docker", "run", "image"]],
  [`/usr/bin/node /srv/a.js '{"a":"$b"}' # a note`, ["/usr/bin/node", "/srv/a.js", '{"a":"$b"}']],
  ['tool --key=${secret:KEY} "Bearer ${secret:KEY}"', ["tool", "--key=${secret:KEY}", "Bearer ${secret:KEY}"]],
  [
    String.raw`"C:\Program Files\node.exe" C:\srv\a.js`,
    [String.raw`C:\Program Files\node.exe`, String.raw`C:\srv\a.js`],
  ],
  ['"/My Tools/server"', ["/My Tools/server"]],
])("%j is split into %j", (line, [command, ...args]) => {
  expect(splitCommandLine(line)).toEqual({ command, args, env: {}, isCertain: true });
});

test("variables before the program become its environment", () => {
  expect(splitCommandLine('MODE="a b" npx server')).toMatchObject({ command: "npx", env: { MODE: "a b" } });
});

test.each(["/Applications/My App/server", String.raw`C:\Program Files\server.exe`])("%j may be one path", (line) => {
  expect(splitCommandLine(line)).toMatchObject({ isCertain: false });
});

test.each([
  ["npx", undefined],
  ["cd /srv && node a.js", "It holds several commands, or none."],
  ["node a.js 2>log", "It redirects its input or output."],
  ['node "a.js', "A quote or a bracket in it is not closed."],
  ['node "$HOME/a.js"', 'Nothing would fill in "$HOME/a.js".'],
  ["node ~/a.js", "Nothing would fill in ~/a.js."],
])("%j is not split", (line, why) => expect(splitCommandLine(line)).toBe(why));

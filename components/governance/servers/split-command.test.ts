import { expect, test } from "vitest";
import { splitCommand } from "./split-command";

test.each([
  ["npx -y  server /tmp", ["npx", "-y", "server", "/tmp"]],
  [`node "/My Files/a.js" --name='a b'`, ["node", "/My Files/a.js", "--name=a b"]],
  ["docker run \\\n  image", ["docker", "run", "image"]],
])("%j is split into %j", (line, words) => {
  expect(splitCommand(line)).toEqual(words);
});

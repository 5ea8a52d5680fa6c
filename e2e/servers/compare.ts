import { canonicalJson } from "@/lib/contracts/json";

const CLOCK_TIME = /\d{4}-\d\d-\d\dT[\d.:-]+Z|\d{1,2}:\d\d:\d\d(\s?[AP]M)?/g;
const SERVER_INFO = "io.modelcontextprotocol/serverInfo";
const CONTEXT = 100;

/** JSON text without what must differ: times of day, and the server's name that a stateless result carries. */
export function comparable(answer: unknown): string {
  const plain = JSON.stringify(answer ?? null, (key, value) => {
    if (key === "_meta" && SERVER_INFO in value && Object.keys(value).length === 1) return undefined;
    if (typeof value !== "string") return value;
    if (key !== "blob") return value.replace(CLOCK_TIME, "TIME");
    return btoa(atob(value).replace(CLOCK_TIME, "TIME"));
  });
  return canonicalJson(JSON.parse(plain));
}

/** The two texts around the first place where they differ. */
export function difference(direct: string, through: string): string[] {
  let at = 0;
  while (at < direct.length && direct[at] === through[at]) at++;
  const around = (text: string) => text.slice(Math.max(0, at - CONTEXT), at + 2 * CONTEXT);
  return [`directly: ${around(direct)}`, `through:  ${around(through)}`];
}

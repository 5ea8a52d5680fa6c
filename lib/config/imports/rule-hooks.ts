import { joinPath } from "@/lib/contracts/errors";
import { escapeRegex } from "@/lib/engine/regex";
import type { FileServer, HookServerFile } from "./hook-server-file";
import { PRIORITY, withoutEmpty, type ImportedHook, type Surroundings } from "./imported-hook";

const RULE_SECTIONS = { access: "access", pre: "pre_tool_use", post: "post_tool_use" } as const;
type RuleSection = keyof typeof RULE_SECTIONS;
const ALLOWING = ["", "allow", "proceed"];

const rulesHook = (name: string, section: RuleSection, options: object) => ({
  name,
  event: RULE_SECTIONS[section],
  pattern: "rules",
  priority: PRIORITY.rules,
  options,
});

export function ruleHooks(file: HookServerFile, surroundings: Surroundings): ImportedHook[] {
  return (Object.keys(RULE_SECTIONS) as RuleSection[]).flatMap((section) => sectionHook(section, file, surroundings));
}

function sectionHook(section: RuleSection, file: HookServerFile, { serverFor, note }: Surroundings): ImportedHook[] {
  const { default_action = "", rules: given = [] } = file[section] ?? {};
  if (given.length === 0 && ALLOWING.includes(default_action)) return [];

  const rules = given.map((rule, index) => {
    const path = joinPath(section, "rules", index);
    const allows = ALLOWING.includes(rule.action);
    const match = "input_match" in rule ? rule.input_match : "output_match" in rule ? rule.output_match : "";
    const wanted = withoutEmpty(("override" in rule && rule.override) || {});
    if (allows && match.includes(" contains "))
      note(path, "Narrowed: it no longer searches other keys when its own is absent");
    if (!allows && Object.keys(wanted).length > 0) note(`${path}.override`, "Left out: the rule refuses the call");

    const server =
      allows && wanted.server ? serverFor(wanted.server as FileServer, `${path}.override.server`) : undefined;
    const override = allows ? withoutEmpty({ ...wanted, server }) : undefined;
    return withoutEmpty({ ...rule, override, ...(isPhrase(match) && asFieldName(section, match, path, note)) });
  });
  const options = { default_action: default_action || "allow", rules };
  return [{ path: section, spec: rulesHook(`Imported ${section} rules`, section, options) }];
}

const OPERATOR = /[=<>!~]|\b(contains?|includes?|matches|equals|(starts|ends)[ _]?with)\b/i;

/** Several words with nothing like an operator among them. A comparison such as `amount > 5` stays an error. */
const isPhrase = (match: string) => /\s\S+\s/.test(match.trim()) && !OPERATOR.test(match);

/** The example servers take such a phrase for the name of a field, which `input_match` here refuses as a slip. */
function asFieldName(section: RuleSection, phrase: string, path: string, note: Surroundings["note"]) {
  const side = section === "pre" ? "input" : "output";
  note(
    `${path}.${side}_match`,
    "As on the hook server, it matches only a field of this very name. To search a field, write `key contains text`",
  );
  return { [`${side}_match`]: "", when: `type(ctx.${side}) == map && ${JSON.stringify(phrase)} in ctx.${side}` };
}

/** The server checks at both points, and compares ids as they are: `*` and `~` mean nothing there. */
export function blockedUserHooks({ blocked_users: users }: HookServerFile): ImportedHook[] {
  if (users.length === 0) return [];
  const rules = users.map(({ user_id, reason }) => ({
    user_id: /^~|\*/.test(user_id) ? `~^${escapeRegex(user_id)}$` : user_id,
    action: "deny",
    reason: reason ? `User is not authorized: ${reason}` : "User is not authorized",
  }));
  const itemPaths = users.map((_user, index) => joinPath("blocked_users", index));
  return [
    rulesHook("Imported blocked users", "access", { rules }),
    rulesHook("Imported blocked users' calls", "pre", { rules }),
  ].map((spec) => ({ path: "blocked_users", itemPaths, spec }));
}

export function blockedToolkitHooks({ blocked_toolkits: toolkits }: HookServerFile): ImportedHook[] {
  if (toolkits.length === 0) return [];
  const rules = toolkits.map((toolkit) => ({ toolkit, action: "deny", reason: "The toolkit is blocked" }));
  const itemPaths = toolkits.map((_toolkit, index) => joinPath("blocked_toolkits", index));
  return [{ path: "blocked_toolkits", itemPaths, spec: rulesHook("Imported blocked toolkits", "access", { rules }) }];
}

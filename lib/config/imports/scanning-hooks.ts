// The parts of a hook server's file that search a payload's text. Each becomes `pii_detection`.
import { joinPath } from "@/lib/contracts/errors";
import { MAX_CUSTOM_PATTERNS } from "@/lib/contracts/hooks/patterns/pii-detection";
import { escapeRegex } from "@/lib/engine/regex";
import type { HookServerFile } from "./hook-server-file";
import { PRIORITY, withoutEmpty, type ImportedHook, type Surroundings } from "./imported-hook";

const TYPE_NAMES: Record<string, string> = { ipv4: "ip_address", phone: "phone_number" };

interface Search {
  readonly path: string;
  readonly pattern: Record<string, unknown>;
}

export function piiHooks({ pii }: HookServerFile, { note }: Surroundings): ImportedHook[] {
  if (!pii) return [];
  const on = pii.types && Object.entries(pii.types).flatMap(([type, isOn]) => (isOn ? (TYPE_NAMES[type] ?? type) : []));
  const searches = (["custom_patterns", "custom"] as const).flatMap((key) =>
    pii[key].map((given, index): Search => {
      const labelled = key === "custom" && { replacement: `[${given.name.toUpperCase()} REDACTED]` };
      return { path: joinPath("pii", key, index), pattern: { ...labelled, ...withoutEmpty(given) } };
    }),
  );
  if (on?.length === 0 && searches.length === 0) {
    note("pii", "Left out: it looks for nothing");
    return [];
  }
  if (pii.enabled !== true && pii.enabled !== false) note("pii", "Switched off, as it is without `enabled: true`");
  noteGroups(searches, note);

  const mode = pii.mode || pii.action;
  const custom_patterns = searches.map(({ pattern }) => pattern);
  const options = withoutEmpty({ mode, types: on && [...new Set(on)], custom_patterns });
  const shared = { pattern: "pii_detection", enabled: pii.enabled === true, options };
  const onOutput = { name: "Imported PII check on output", event: "post_tool_use", priority: PRIORITY.redacting };
  const onInput = { name: "Imported PII check on input", event: "pre_tool_use", priority: PRIORITY.blocking };
  return (mode === "block" ? [onInput, onOutput] : [onOutput]).map((own) => ({
    path: "pii",
    itemPaths: searches.map(({ path }) => path),
    spec: { ...own, ...shared },
  }));
}

export function contentHooks(file: HookServerFile, { note }: Surroundings): ImportedHook[] {
  const keywords = file.blocked_keywords.map((keyword, index): Search => ({
    path: joinPath("blocked_keywords", index),
    pattern: { name: "blocked keyword", pattern: `(?i)${escapeRegex(keyword)}` },
  }));
  const saying = (message: string) => keywords.map(({ path, pattern }) => ({ path, pattern: { ...pattern, message } }));
  const patternsIn = (side: "input" | "output") =>
    file[`blocked_${side}_patterns`].map(({ action, pattern, replacement, ...given }, index) => {
      const name = given.name || `pattern ${index + 1}`;
      const blocks = side === "input" || action === "block";
      const message = given.message || `The ${side} matches the blocked pattern ${name}`;
      const path = joinPath(`blocked_${side}_patterns`, index);
      return { blocks, path, pattern: { name, pattern, ...(blocks ? { message } : { replacement }) } };
    });
  const outputs = patternsIn("output");
  const blocked = outputs.filter(({ blocks }) => blocks);
  const replaced = outputs.filter(({ blocks }) => !blocks);
  noteGroups(replaced, note);

  const hooks = (name: string, event: string, mode: string, searches: Search[]) =>
    inParts(searches).map((part, index): ImportedHook => {
      const priority = mode === "block" ? PRIORITY.blocking : PRIORITY.redacting;
      const options = { mode, types: [], custom_patterns: part.map(({ pattern }) => pattern) };
      const spec = {
        name: index > 0 ? `${name} (${index + 1})` : name,
        event,
        pattern: "pii_detection",
        priority,
        options,
      };
      return { path: "", itemPaths: part.map(({ path }) => path), spec };
    });
  return [
    ...hooks("Imported blocked input", "pre_tool_use", "block", [
      ...saying("The input holds a blocked keyword"),
      ...patternsIn("input"),
    ]),
    ...hooks("Imported blocked output", "post_tool_use", "block", [
      ...saying("The output holds a blocked keyword"),
      ...blocked,
    ]),
    ...hooks("Imported output replacements", "post_tool_use", "redact", replaced),
  ];
}

function inParts(searches: Search[]): Search[][] {
  const length = Math.ceil(searches.length / MAX_CUSTOM_PATTERNS);
  return Array.from({ length }, (_, at) => searches.slice(at * MAX_CUSTOM_PATTERNS, (at + 1) * MAX_CUSTOM_PATTERNS));
}

function noteGroups(searches: Search[], note: Surroundings["note"]): void {
  for (const { path, pattern } of searches) {
    if (!/\$[\w{]/.test(String(pattern.replacement))) continue;
    note(`${path}.replacement`, "It is used as plain text: $1 does not stand for a part of the match");
  }
}

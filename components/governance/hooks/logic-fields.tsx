import Link from "next/link";
import { useFormContext } from "react-hook-form";
import { useNames } from "@/components/kit/data/names";
import { ChoiceField, SelectField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { NumberField } from "@/components/kit/form/text-field";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { humanize } from "@/components/kit/ui/format";
import { HOOK_EVENTS, type HookEvent } from "@/lib/contracts/audit";
import { PATTERN_NAMES, PATTERNS, type PatternName } from "@/lib/contracts/hooks/patterns";
import { EVENTS } from "./events";
import { startingOptions, startingPlace, type HookKind } from "./hook-values";
import { PATTERN_FIELDS } from "./patterns";

const KINDS = [
  { value: "pattern", label: "Built-in pattern", description: "Ready to use." },
  { value: "function", label: "Function", description: "Your code, in a sandbox." },
  { value: "extension", label: "Extension", description: "A server that you run." },
];

const FAILURE_MODES = [
  {
    value: "closed",
    label: "Fail closed",
    description: "The call is denied. If the tool has run, its result is withheld.",
  },
  { value: "open", label: "Fail open", description: "The call goes on unchecked, and is marked." },
];

const PATTERN_OPTIONS = PATTERN_NAMES.map((name) => ({ value: name, label: PATTERNS[name].title }));

function eventsFor(kind: string | undefined, pattern: PatternName | undefined): readonly HookEvent[] {
  if (kind === "function") return ["pre_tool_use", "post_tool_use"];
  return kind === "pattern" && pattern ? PATTERNS[pattern].events : HOOK_EVENTS;
}

function OwnLogicFields({ kind }: { kind: "function" | "extension" }) {
  const names = useNames(`${kind}s`);
  const help = names.length === 0 && (
    <Link href={`${GOVERNANCE}/${kind}s`} className="link">
      Add the first {kind}
    </Link>
  );
  return (
    <>
      <FieldRow>
        <SelectField name={kind} label={humanize(kind)} options={names} help={help} />
        <NumberField name="timeout_ms" label="Time limit" unit="ms" empty={null} fallback={`the ${kind}'s`} />
      </FieldRow>
      {kind === "extension" && (
        <ChoiceField name="failure_mode" label="When the extension fails" options={FAILURE_MODES} />
      )}
    </>
  );
}

/** What the hook runs, on which event, and with which options. */
export function LogicFields({ isNew }: { isNew: boolean }) {
  const [kind = "pattern"] = useFormValue<HookKind>("kind");
  const [pattern] = useFormValue<PatternName>("pattern");
  const [event, setEvent] = useFormValue<HookEvent>("event");
  const [name, setName] = useFormValue<string>("name");
  const [, setOptions] = useFormValue<object>("options");
  const { getValues, setValue } = useFormContext();
  const events = eventsFor(kind, pattern);
  const Options = kind === "pattern" && pattern ? PATTERN_FIELDS[pattern] : undefined;

  const onlyEvent = events.length === 1 && event ? ` It runs ${EVENTS[event].label.toLowerCase()}.` : "";

  /** What has not been set by hand follows the pattern. */
  function place(next: PatternName | undefined) {
    const before = new Map(Object.entries(startingPlace(kind === "pattern" ? pattern : undefined)));
    for (const [field, value] of Object.entries(startingPlace(next))) {
      const current: unknown = getValues(field);
      if (current === undefined || current === "" || current === before.get(field)) setValue(field, value);
    }
  }
  function fit(nextKind: string, nextPattern: PatternName | undefined) {
    if (isNew) place(nextKind === "pattern" ? nextPattern : undefined);
    const possible = eventsFor(nextKind, nextPattern);
    // An event that the last pattern forced was never a choice, so it is not carried over.
    if (events.length === 1 || !event || !possible.includes(event))
      setEvent(possible.includes("pre_tool_use") ? "pre_tool_use" : possible[0]);
    const suggested = !name || (pattern && name === PATTERNS[pattern].title);
    if (isNew && suggested) setName(nextKind === "pattern" && nextPattern ? PATTERNS[nextPattern].title : undefined);
  }
  function choosePattern(next: string) {
    setOptions(startingOptions(next as PatternName));
    fit(kind, next as PatternName);
  }

  return (
    <>
      <ChoiceField name="kind" label="Runs" options={KINDS} onChange={(next) => fit(next, pattern)} />
      {kind === "pattern" ? (
        <SelectField
          name="pattern"
          label="Pattern"
          options={PATTERN_OPTIONS}
          onChange={choosePattern}
          help={pattern && PATTERNS[pattern].description + onlyEvent}
        />
      ) : (
        <OwnLogicFields kind={kind} />
      )}
      {events.length > 1 && (
        <ChoiceField name="event" label="Event" options={events.map((value) => ({ value, ...EVENTS[value] }))} />
      )}
      {Options && <Options key={pattern} />}
    </>
  );
}

import { ArrowDown, ArrowUp, Plus, Trash2 } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Button, IconButton } from "@/components/kit/ui/button";
import { Field, type FieldProps } from "./field";
import { useField } from "./form-state";

interface Props<Item> extends FieldProps {
  /** What one item is called: "rule" gives "Rule 1" and "Add rule". */
  noun: string;
  blank: Item;
  /** Adds buttons that move an item. */
  ordered?: boolean;
  /** The fields of the item at `path`, such as `rules.0`. */
  children: (path: string, item: Item) => ReactNode;
}

/** A list of objects, each a card of fields. */
export function ItemsField<Item>({ name, noun, blank, ordered, children, ...field }: Props<Item>) {
  const { value, setValue, error, readOnly } = useField<Item[]>(name);
  const items = value ?? [];
  // Keys move with their items, so that focus and half-typed text do too.
  const [knownKeys, setKeys] = useState<number[]>([]);
  const nextKey = Math.max(-1, ...knownKeys) + 1;
  const keys = items.map((_, index) => knownKeys[index] ?? nextKey + index);

  function rearrange(change: <Entry>(list: Entry[]) => Entry[]) {
    setKeys(change(keys));
    setValue(change(items));
  }
  const move = (from: number, to: number) =>
    rearrange((list) => list.toSpliced(from, 1).toSpliced(to, 0, ...list.slice(from, from + 1)));

  return (
    <Field {...field} error={error} group>
      {() => (
        <>
          {items.map((item, index) => {
            const title = `${noun} ${index + 1}`;
            return (
              <div key={keys[index]} role="group" aria-label={title} className="rounded-lg border">
                <div className="flex h-9 items-center rounded-t-lg border-b bg-subtle pr-1 pl-3">
                  <span className="flex-1 text-xs font-medium first-letter:uppercase">{title}</span>
                  {!readOnly && ordered && (
                    <>
                      <IconButton
                        icon={ArrowUp}
                        label={`Move ${title} up`}
                        disabled={index === 0}
                        onClick={() => move(index, index - 1)}
                      />
                      <IconButton
                        icon={ArrowDown}
                        label={`Move ${title} down`}
                        disabled={index === items.length - 1}
                        onClick={() => move(index, index + 1)}
                      />
                    </>
                  )}
                  {!readOnly && (
                    <IconButton
                      icon={Trash2}
                      label={`Remove ${title}`}
                      onClick={() => rearrange((list) => list.toSpliced(index, 1))}
                    />
                  )}
                </div>
                <div className="flex flex-col gap-4 p-3">{children(`${name}.${index}`, item)}</div>
              </div>
            );
          })}
          {readOnly ? (
            items.length === 0 && <p className="text-muted">None</p>
          ) : (
            <Button size="sm" icon={Plus} className="self-start" onClick={() => setValue([...items, blank])}>
              Add {noun}
            </Button>
          )}
        </>
      )}
    </Field>
  );
}

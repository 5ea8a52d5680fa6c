import { useEffect, useState } from "react";

/** `value`, once it has stopped changing. */
export function useDebounced<Value extends string | undefined>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 250);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

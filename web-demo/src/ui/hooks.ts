import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

/** The value once it has stopped changing. */
export function useSettled<T>(value: T, delayMs: number): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value, delayMs]);
  return settled;
}

/** Frees a wasm object when it is replaced. The garbage collector cannot see how large it is. */
export function useFreed(object: { free(): void } | undefined) {
  useLayoutEffect(() => () => object?.free(), [object]);
}

/** State that starts over, in the same render, whenever `source` is another object. */
export function useStateFrom<Source, T>(source: Source, initial: (source: Source) => T) {
  const held = useRef<{ source: Source; value: T } | null>(null);
  const [, setRevision] = useState(0);
  if (!held.current || held.current.source !== source) {
    held.current = { source, value: initial(source) };
  }
  const own = held.current;
  const change = (changes: Partial<T>) => {
    own.value = { ...own.value, ...changes };
    setRevision((revision) => revision + 1);
  };
  return [own.value, change] as const;
}

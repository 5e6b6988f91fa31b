import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { keysOf } from "../names.ts";

interface Props<Value extends string> {
  label: ComponentChildren;
  value: Value;
  titles: Record<Value, string>;
  onChange: (value: Value) => void;
}

export function Select<Value extends string>({ label, value, titles, onChange }: Props<Value>) {
  const id = useId();
  return (
    <div class="control">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value as Value)}
      >
        {keysOf(titles).map((name) => (
          <option key={name} value={name}>
            {titles[name]}
          </option>
        ))}
      </select>
    </div>
  );
}

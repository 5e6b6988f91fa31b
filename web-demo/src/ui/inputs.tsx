import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { Refused } from "./notices.tsx";

interface TextProps {
  label: ComponentChildren;
  value: string;
  onInput: (value: string) => void;
  placeholder?: string;
  refusal?: string | undefined;
  /** Makes it a text area. */
  rows?: number;
}

export function TextInput({ label, value, onInput, placeholder, refusal, rows }: TextProps) {
  const id = useId();
  const attributes = {
    id,
    value,
    placeholder,
    spellcheck: false,
    autocomplete: "off",
    autocapitalize: "off",
    "aria-invalid": !!refusal,
    "aria-describedby": refusal ? `${id}-refusal` : undefined,
    onInput: (event: { currentTarget: { value: string } }) => onInput(event.currentTarget.value),
  } as const;
  return (
    <>
      <div class={rows ? "control wide" : "control"}>
        <label for={id}>{label}</label>
        {rows ? <textarea rows={rows} {...attributes} /> : <input type="text" {...attributes} />}
      </div>
      <Refused message={refusal} id={`${id}-refusal`} />
    </>
  );
}

interface CheckboxProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Checkbox({ label, checked, onChange }: CheckboxProps) {
  return (
    <label class="checkbox">
      <input
        type="checkbox"
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

/** A label with the command-line flag that error messages call the setting by. */
export function Flagged({ title, flag }: { title: string; flag: string }) {
  return (
    <>
      {title} <code>--{flag}</code>
    </>
  );
}

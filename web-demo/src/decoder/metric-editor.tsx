import type { Refusal } from "../attempt.ts";
import { type Link, showQuantity } from "../engine.ts";
import { METRIC_KINDS, METRICS } from "../names.ts";
import { Checkbox, TextInput } from "../ui/inputs.tsx";
import { Refused } from "../ui/notices.tsx";
import { EDITABLE, type LinkEdits } from "./edits.ts";

interface Props {
  /** As it was before these edits. */
  link: Link;
  edits: LinkEdits;
  refusal: Refusal | undefined;
  onChange: (edits: LinkEdits) => void;
}

export function MetricEditor({ link, edits, refusal, onChange }: Props) {
  const isPlaced = EDITABLE.some(({ column }) => column === refusal?.key);
  return (
    <fieldset class="editor stack">
      <legend>Give each value its unit. An empty one removes the sub-TLV.</legend>
      <div class="controls">
        {EDITABLE.map(({ column, metric, title }) => {
          const value = link[column];
          return (
            <TextInput
              key={column}
              label={title}
              placeholder="absent"
              value={edits[column] ?? (value === null ? "" : showQuantity(metric, value))}
              refusal={refusal?.key === column ? refusal.message : undefined}
              onInput={(text) => onChange({ ...edits, [column]: text })}
            />
          );
        })}
      </div>
      <div class="row">
        {METRIC_KINDS.map((metric) => {
          const { flag, title } = METRICS[metric];
          return (
            flag && (
              <Checkbox
                key={flag}
                label={`${title} A bit`}
                checked={edits[flag] ?? link[flag] ?? false}
                onChange={(isSet) => onChange({ ...edits, [flag]: isSet })}
              />
            )
          );
        })}
      </div>
      {!isPlaced && <Refused message={refusal?.message} />}
    </fieldset>
  );
}

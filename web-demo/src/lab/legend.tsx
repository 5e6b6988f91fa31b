import { keysOf, METRICS } from "../names.ts";
import { MARKERS, ReasonLabel } from "./reasons.tsx";
import type { Run } from "./run.ts";

function Key({ swatch, title }: { swatch: string; title: string }) {
  return (
    <span class="key">
      <span class={`swatch ${swatch}`} />
      {title}
    </span>
  );
}

export function Legend({ run: { summary, metric }, hasPinned }: { run: Run; hasPinned: boolean }) {
  return (
    <div class="legend">
      <div>
        <Key swatch="raw" title="Raw samples" />
        <Key swatch="measured" title="Filtered" />
        <Key swatch="advertised" title="Advertised" />
        {hasPinned && <Key swatch="pinned" title="Pinned policy" />}
        {METRICS[metric].flag && <Key swatch="span" title="A bit set" />}
      </div>
      <div>
        {keysOf(MARKERS).map(
          (reason) => !!summary?.[reason] && <ReasonLabel key={reason} reason={reason} />,
        )}
      </div>
    </div>
  );
}

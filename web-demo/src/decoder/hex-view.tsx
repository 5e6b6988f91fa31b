import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Diagnostic } from "../engine.ts";
import { covers, type Mark, type Node } from "./fields.ts";
import { reveal } from "./scroll.ts";

const OCTETS_PER_ROW = 16;

interface Props {
  /** Two hex digits each. */
  octets: string[];
  nodes: Node[];
  diagnostics: Diagnostic[];
  selected: Mark | null;
  hovered: Mark | null;
  onHover: (offset: number | null) => void;
  onPick: (offset: number) => void;
}

function offsetAt({ target }: Event): number | null {
  const offset = target instanceof HTMLElement ? target.dataset.offset : undefined;
  return offset === undefined ? null : Number(offset);
}

const character = (octet: string) =>
  String.fromCharCode(Number.parseInt(octet, 16)).replace(/[^ -~]/, "·");

export function HexView({ octets, nodes, diagnostics, selected, hovered, onHover, onPick }: Props) {
  const roles = useMemo(() => {
    const roles = octets.map(() => "");
    for (const { field } of nodes) {
      if (field.metric) roles.fill("metric", field.offset, field.offset + field.length);
    }
    for (const { offset, length } of diagnostics) {
      if (offset !== null) roles.fill("flagged", offset, offset + (length || 1));
    }
    return roles;
  }, [octets, nodes, diagnostics]);

  const box = useRef<HTMLDivElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: runs when the selection moves
  useLayoutEffect(() => reveal(box.current, ".selected"), [selected]);

  const onKeyDown = (event: KeyboardEvent) => {
    const { offset, length } = selected ?? { offset: 0, length: 0 };
    const step = {
      ArrowLeft: -1,
      ArrowRight: length,
      ArrowUp: -OCTETS_PER_ROW,
      ArrowDown: Math.max(length, OCTETS_PER_ROW),
    }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    onPick(offset + step);
  };

  const rows = [];
  for (let start = 0; start < octets.length; start += OCTETS_PER_ROW) {
    const row = octets.slice(start, start + OCTETS_PER_ROW);
    rows.push(
      <div key={start}>
        <span class="offset">{start.toString(16).padStart(4, "0")}</span>
        {row.map((octet, column) => {
          const offset = start + column;
          const marks = [
            roles[offset],
            covers(selected, offset) && "selected",
            covers(hovered, offset) && "hovered",
          ];
          return (
            <span key={column} data-offset={offset} class={marks.filter(Boolean).join(" ")}>
              {octet}
            </span>
          );
        })}
        <span class="ascii">{row.map(character).join("")}</span>
      </div>,
    );
  }

  return (
    <div
      ref={box}
      class="hex"
      role="application"
      aria-label="Octets in hex. Arrow keys move from field to field."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
      tabIndex={0}
      onKeyDown={onKeyDown}
      onPointerOver={(event) => onHover(offsetAt(event))}
      onPointerLeave={() => onHover(null)}
      onClick={(event) => {
        const offset = offsetAt(event);
        if (offset !== null) onPick(offset);
      }}
    >
      {rows}
    </div>
  );
}

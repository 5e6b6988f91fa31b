import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Message } from "../engine.ts";
import { counted } from "../names.ts";
import { BitFigure } from "./bit-figure.tsx";
import { FieldTree } from "./field-tree.tsx";
import { covers, leafAt, type Mark, markOf, type Node } from "./fields.ts";
import { HexView } from "./hex-view.tsx";

interface Props {
  /** Tells a new message from an edit of the same one. */
  original: Message;
  message: Message;
  nodes: Node[];
  picked: Mark | null;
  /** What is selected until something is picked. */
  fallback: Mark | null;
  onPick: (mark: Mark) => void;
}

/** The field tree, the octets and the bits, each showing what the others point at. */
export function Inspector({ original, message, nodes, picked, fallback, onPick }: Props) {
  const [hovered, setHovered] = useState<Mark | null>(null);
  const octets = useMemo(() => message.hex.match(/../g) ?? [], [message]);
  const selected = useMemo(() => {
    // An edit may have moved the picked field.
    const node = nodes.find(({ id }) => id === picked?.id);
    return node ? markOf(node) : (picked ?? fallback);
  }, [nodes, picked, fallback]);
  const figure = nodes.find(
    ({ field }) => field.metric && selected && covers(field, selected.offset),
  );
  const markAt = (offset: number) => {
    const leaf = leafAt(nodes, offset);
    return leaf ? markOf(leaf) : null;
  };
  const described = nodes.find(({ id }) => id === (hovered ?? selected)?.id)?.field;

  const bytesPanel = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    // A diagnostic's octets may be a screen away from its button.
    if (picked && !picked.id) bytesPanel.current?.scrollIntoView({ block: "nearest" });
  }, [picked]);

  return (
    <div class="inspector">
      <section class="panel stack" aria-label="Fields">
        <h2>Fields</h2>
        <FieldTree
          original={original}
          nodes={nodes}
          selected={selected}
          hovered={hovered}
          onHover={setHovered}
          onPick={onPick}
        />
      </section>
      <div class="stack">
        <section class="panel stack" aria-label="Bytes" ref={bytesPanel}>
          <div class="row">
            <h2 class="grow">Bytes</h2>
            <span class="muted">{counted(octets.length, "octet")}</span>
          </div>
          <HexView
            octets={octets}
            nodes={nodes}
            diagnostics={message.diagnostics}
            selected={selected}
            hovered={hovered}
            onHover={(offset) => setHovered(offset === null ? null : markAt(offset))}
            onPick={(offset) => {
              const mark = markAt(offset);
              if (mark) onPick(mark);
            }}
          />
          <output class="muted caption">
            {described &&
              `Offset ${described.offset}, ${counted(described.length, "octet")}: ${described.name} ${described.text}`}
          </output>
        </section>
        <section class="panel stack" aria-label="Bits">
          <h2>{figure ? figure.field.name : "Bits"}</h2>
          {figure ? (
            <BitFigure field={figure.field} octets={octets} />
          ) : (
            <p class="muted">Select a metric to see its sub-TLV bit by bit.</p>
          )}
        </section>
      </div>
    </div>
  );
}

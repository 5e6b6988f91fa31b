import { useLayoutEffect, useRef } from "preact/hooks";
import type { Message } from "../engine.ts";
import { useStateFrom } from "../ui/hooks.ts";
import { leafAt, type Mark, markOf, type Node } from "./fields.ts";
import { reveal } from "./scroll.ts";

interface Props {
  original: Message;
  nodes: Node[];
  selected: Mark | null;
  hovered: Mark | null;
  onHover: (mark: Mark | null) => void;
  onPick: (mark: Mark) => void;
}

export function FieldTree({ original, nodes, selected, hovered, onHover, onPick }: Props) {
  const [toggled, toggle] = useStateFrom(original, (): Record<string, boolean> => ({}));
  const nodeOf = (mark: Mark | null) =>
    mark && (mark.id ? nodes.find(({ id }) => id === mark.id) : leafAt(nodes, mark.offset));
  const current = nodeOf(selected);

  const metrics = nodes.filter(({ field }) => field.metric);
  const openAtFirst = new Set(
    metrics.length > 0
      ? metrics.flatMap(({ ancestors }) => ancestors)
      : nodes.filter(({ ancestors }) => ancestors.length === 0),
  );
  const isOpen = (node: Node) =>
    current?.ancestors.includes(node) || (toggled[node.id] ?? openAtFirst.has(node));
  const visible = nodes.filter(({ ancestors }) => ancestors.every(isOpen));
  const pointed = nodeOf(hovered);
  const lit = pointed && (pointed.ancestors.find((ancestor) => !isOpen(ancestor)) ?? pointed);

  const tree = useRef<HTMLDivElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: runs when the selection moves
  useLayoutEffect(() => {
    // What a selection has opened stays open when the selection moves on.
    toggle(Object.fromEntries(current?.ancestors.map(({ id }) => [id, true]) ?? []));
    reveal(tree.current, "[aria-selected=true]");
  }, [current]);

  const pick = (node: Node | undefined) => node && onPick(markOf(node));
  const setOpen = (node: Node, open: boolean) => {
    pick(node);
    toggle({ [node.id]: open });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const node = current ?? visible[0];
    if (!node) return;
    const [place, isBranch] = [visible.indexOf(node), node.field.children.length > 0];
    const action = {
      ArrowDown: () => pick(visible[current ? place + 1 : 0]),
      ArrowUp: () => pick(visible[place - 1]),
      ArrowRight: () => isBranch && (isOpen(node) ? pick(visible[place + 1]) : setOpen(node, true)),
      ArrowLeft: () =>
        isBranch && isOpen(node) ? setOpen(node, false) : pick(node.ancestors.at(-1)),
      Enter: () => setOpen(node, !isOpen(node)),
      Home: () => pick(visible[0]),
      End: () => pick(visible.at(-1)),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };

  return (
    <div
      ref={tree}
      class="tree"
      role="tree"
      aria-label="Field tree"
      aria-activedescendant={current?.id}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onPointerLeave={() => onHover(null)}
    >
      {visible.map((node) => {
        const { id, field, ancestors } = node;
        return (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the tree takes the keys
          // biome-ignore lint/a11y/useFocusableInteractive: the tree holds the focus
          <div
            key={id}
            id={id}
            role="treeitem"
            class={`${field.metric ? "metric" : ""} ${node === lit ? "hovered" : ""}`}
            style={{ "--depth": ancestors.length }}
            aria-level={ancestors.length + 1}
            aria-selected={node === current}
            aria-expanded={field.children.length > 0 ? isOpen(node) : undefined}
            onPointerEnter={() => onHover(markOf(node))}
            onClick={() => setOpen(node, !isOpen(node))}
          >
            <span class="name">
              {field.name}
              {field.code !== null && <span class="muted"> ({field.code})</span>}
            </span>{" "}
            <span class="text">{field.text}</span>
          </div>
        );
      })}
    </div>
  );
}

// The field tree as a flat list in reading order, which is what highlighting and keys need.
import type { Field, Link, MetricKind } from "../engine.ts";
import { METRICS } from "../names.ts";
import { isAnomalous } from "./show.ts";

export interface Node {
  /** The indices that lead to it, which stay the same when a value is edited. */
  id: string;
  field: Field;
  /** From the root down to its parent. */
  ancestors: Node[];
}

/** Octets that are pointed at, and the field they make up, if they make up one. */
export interface Mark {
  offset: number;
  length: number;
  id?: string;
}

export function flatten(fields: Field[], ancestors: Node[] = []): Node[] {
  return fields.flatMap((field, index) => {
    const node = { id: `${ancestors.at(-1)?.id ?? "field"}-${index}`, field, ancestors };
    return [node, ...flatten(field.children, [...ancestors, node])];
  });
}

export const markOf = ({ id, field }: Node): Mark => ({
  id,
  offset: field.offset,
  length: field.length,
});

export const covers = (mark: Mark | null | undefined, offset: number) =>
  !!mark && offset >= mark.offset && offset < mark.offset + mark.length;

export const leafAt = (nodes: Node[], offset: number) =>
  nodes.find(({ field }) => field.children.length === 0 && covers(field, offset));

/** The sub-TLV that gave a link its metric: the one with its value, counting among equals. */
export function metricNode(nodes: Node[], links: Link[], link: Link, metric: MetricKind) {
  const carries = ({ field }: Node, candidate: Link) => {
    const flag = field.children.find(({ name }) => name === "A");
    const words = field.children.filter(({ bits }) => bits && bits[1] > 8);
    return (
      (flag?.value === 1) === isAnomalous(candidate, metric) &&
      METRICS[metric].columns.every((column, at) => Object.is(words[at]?.value, candidate[column]))
    );
  };
  const equals = nodes.filter((node) => node.field.metric === metric && carries(node, link));
  const [first] = equals;
  const rank = first ? links.filter((other) => carries(first, other)).indexOf(link) : 0;
  return equals[rank] ?? equals.at(-1);
}

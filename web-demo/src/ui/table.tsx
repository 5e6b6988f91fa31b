import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { refusalOf } from "../attempt.ts";
import { Refused } from "./notices.tsx";
import { type Page, type Query, ROWS_PER_PAGE } from "./query.ts";

export interface Column<Row> {
  key: keyof Row;
  title: string;
  isNumeric?: boolean;
  show?: (row: Row) => ComponentChildren;
}

interface Props<Row> {
  name: string;
  filterHint: string;
  /** The first holds the button that opens a row. */
  columns: Column<Row>[];
  load: (query: Query<Row>) => Page<Row> | Promise<Page<Row>>;
  onOpen: (row: Row) => void;
  isOpen?: (row: Row) => boolean;
  /** Controls to stand ahead of the filter. */
  children?: ComponentChildren;
}

const cell = <Row,>(row: Row, { key, show }: Column<Row>) =>
  (show ? show(row) : row[key] === null ? null : String(row[key])) ?? <span class="absent">–</span>;

/** A sortable, filterable table that holds only the page on show. */
export function Table<Row>(props: Props<Row>) {
  const { name, columns, load, onOpen, isOpen } = props;
  const [query, setQuery] = useState<Query<Row>>({ filter: "", sort: null, page: 0 });
  const [shown, setShown] = useState<Page<Row>>();
  const [failure, setFailure] = useState<string>();

  useEffect(() => {
    let isCurrent = true;
    setFailure(undefined);
    Promise.resolve(load(query)).then(
      (page) => isCurrent && setShown(page),
      (error) => isCurrent && setFailure(refusalOf(error).message),
    );
    return () => {
      isCurrent = false;
    };
  }, [load, query]);

  const { rows, page, matches } = shown ?? { rows: [], page: 0, matches: 0 };
  const first = page * ROWS_PER_PAGE;
  const sortBy = (key: keyof Row) => {
    const descending = query.sort?.key === key && !query.sort.descending;
    setQuery({ ...query, sort: { key, descending }, page: 0 });
  };
  const order = query.sort?.descending ? "descending" : "ascending";

  return (
    <div class="stack">
      <div class="row">
        {props.children}
        <input
          type="search"
          class="filter"
          aria-label={`Filter ${name.toLowerCase()}`}
          placeholder={props.filterHint}
          value={query.filter}
          onInput={(event) => setQuery({ ...query, filter: event.currentTarget.value, page: 0 })}
        />
      </div>
      <Refused message={failure} />
      <div class="table-frame">
        <table aria-label={name}>
          <thead>
            <tr>
              {columns.map(({ key, title, isNumeric }) => (
                <th
                  key={key}
                  scope="col"
                  class={isNumeric ? "numeric" : undefined}
                  aria-sort={query.sort?.key === key ? order : undefined}
                >
                  <button type="button" onClick={() => sortBy(key)}>
                    {title}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index} aria-current={isOpen?.(row) || undefined} onClick={() => onOpen(row)}>
                {columns.map((column, place) => (
                  <td key={column.key} class={column.isNumeric ? "numeric" : undefined}>
                    {place === 0 ? (
                      <button type="button" class="link">
                        {cell(row, column)}
                      </button>
                    ) : (
                      cell(row, column)
                    )}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="row end">
        <span class="muted">
          {!shown && "Loading…"}
          {shown && matches === 0 && "No rows"}
          {matches > 0 && `${first + 1}–${first + rows.length} of ${matches.toLocaleString("en")}`}
        </span>
        <button
          type="button"
          disabled={page === 0}
          onClick={() => setQuery({ ...query, page: page - 1 })}
        >
          Previous
        </button>
        <button
          type="button"
          disabled={first + rows.length >= matches}
          onClick={() => setQuery({ ...query, page: page + 1 })}
        >
          Next
        </button>
      </div>
    </div>
  );
}

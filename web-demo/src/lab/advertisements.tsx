import { useMemo } from "preact/hooks";
import type { AdvertisementRow, Protocol } from "../engine.ts";
import { PROTOCOLS } from "../names.ts";
import { AnomalousBadge } from "../ui/notices.tsx";
import { pager } from "../ui/query.ts";
import { Select } from "../ui/select.tsx";
import { type Column, Table } from "../ui/table.tsx";
import { ReasonLabel } from "./reasons.tsx";
import type { Run } from "./run.ts";
import { isDate, showInstant, showSent } from "./show.ts";

interface Props {
  run: Run;
  protocol: Protocol;
  onProtocol: (protocol: Protocol) => void;
  onOpen: (row: AdvertisementRow) => void;
}

export function Advertisements({ run: { sent, startS }, protocol, onProtocol, onOpen }: Props) {
  const load = useMemo(() => pager(sent), [sent]);
  const columns: Column<AdvertisementRow>[] = [
    {
      key: "elapsed_s",
      title: isDate(startS) ? "Time (UTC)" : "Time",
      show: (row) => showInstant(startS + row.elapsed_s),
    },
    { key: "reason", title: "Reason", show: (row) => <ReasonLabel reason={row.reason} /> },
    { key: "value", title: "Value", isNumeric: true, show: showSent },
    {
      key: "anomalous",
      title: "A bit",
      show: (row) => (row.anomalous ? <AnomalousBadge /> : null),
    },
  ];
  return (
    <section class="panel stack" aria-label="Advertisements">
      <h2>Advertisements</h2>
      <Table
        name="Advertisements"
        filterHint="Filter by reason"
        columns={columns}
        load={load}
        onOpen={onOpen}
      >
        <div class="inline">
          <Select
            label="Open in the decoder as"
            value={protocol}
            titles={PROTOCOLS}
            onChange={onProtocol}
          />
        </div>
      </Table>
    </section>
  );
}

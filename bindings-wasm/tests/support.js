import { fileURLToPath } from "node:url";

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const CAPTURE_PATH = projectPath("samples/frr-five-routers/five-routers.pcap");

/** An IS-IS LSP with one link, whose delay of 1000 us is anomalous. */
export const LSP =
  "831b010014010000002e04b000000000000100000000000166c90316110000000000020000000a062104800003e8";

export const hex = (bytes) => Buffer.from(bytes).toString("hex");

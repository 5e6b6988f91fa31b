// The entry point for Node, whose fetch cannot read files.
import { readFileSync } from "node:fs";
import { initSync } from "./temetrics.js";

initSync({ module: readFileSync(new URL("temetrics_bg.wasm", import.meta.url)) });

export * from "./api.js";

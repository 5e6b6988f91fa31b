// The entry point for browsers and bundlers. It fetches the module from beside this file.
import load from "./temetrics.js";

await load();

export * from "./api.js";

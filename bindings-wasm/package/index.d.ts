export * from "./api.js";
export type * from "./arguments.js";
export type { Advertisement, Series } from "./temetrics.js";
export type * from "./types.js";

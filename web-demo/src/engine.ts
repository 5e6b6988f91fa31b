// The npm package, and the few helpers that its module holds for this page alone.
export * from "../../bindings-wasm/pkg/index.js";
export {
  type Heading,
  MessageIndex,
  parseQuantity,
  showColumn,
  showName,
  showQuantity,
  showSpan,
} from "../../bindings-wasm/pkg/temetrics.js";

export { TemetricsError } from "./error.js";
export {
  Advertiser,
  decode,
  decodeMetrics,
  edit,
  encode,
  encodeMetrics,
  Policy,
  Replay,
  readLinks,
  readTrace,
  replay,
  Trace,
  toPcap,
} from "./temetrics.js";

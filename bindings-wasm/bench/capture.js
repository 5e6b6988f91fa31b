import { encode, toPcap } from "../pkg/node.js";

const PCAP_HEADER_BYTES = 24;
const ROUTERS = 250;

function descriptions(round) {
  return Array.from({ length: ROUTERS }, (_, index) => {
    const isIsis = index % 2 === 1;
    const nameOf = (router) =>
      isIsis ? `1920.0000.${String(router).padStart(4, "0")}` : `192.0.2.${router + 1}`;
    const links = [1, 2, 3, 4].map((hop) => ({
      neighbor: nameOf((index + 2 * hop) % ROUTERS),
      local_addr: `10.${index}.${hop}.1`,
      remote_addr: `10.${index}.${hop}.2`,
      delay_us: 1000 * hop + round,
      min_delay_us: 900 * hop,
      max_delay_us: 2000 * hop + round,
      delay_variation_us: 40,
      loss_pct: 0.01,
      residual_bytes_per_s: 1e9,
      available_bytes_per_s: 9e8,
      utilized_bytes_per_s: 1e8,
    }));
    const sequence = (isIsis ? 1 : 0x80000001) + round;
    return {
      protocol: isIsis ? "isis" : "ospfv2",
      router: nameOf(index),
      sequence,
      time: 1.8e9 + round,
      links,
    };
  });
}

/**
 * A synthetic capture: 250 routers, half OSPF and half IS-IS, with four links each and all seven
 * metrics. Its ten generations of messages recur until the size is reached.
 */
export function syntheticCapture(bytes) {
  const pcap = toPcap(Array.from({ length: 10 }, (_, round) => encode(descriptions(round))).flat());
  const records = pcap.subarray(PCAP_HEADER_BYTES);
  const copies = Array(Math.ceil(bytes / records.length)).fill(records);
  return Buffer.concat([pcap.subarray(0, PCAP_HEADER_BYTES), ...copies]);
}

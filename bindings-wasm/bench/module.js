// Times the module in Node, for comparison with the native build: node module.js [CAPTURE]
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { readLinks, readTrace } from "../pkg/node.js";
import { syntheticCapture } from "./capture.js";

const RUNS = 5;
const SAMPLES = 5_000_000;

function fastest(work) {
  let [seconds, result] = [Number.POSITIVE_INFINITY];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    result = work();
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { seconds, result };
}

console.log(`Node ${process.version} on ${cpus()[0]?.model}; the fastest of ${RUNS} runs`);

const [path] = process.argv.slice(2);
const capture = path ? readFileSync(path) : syntheticCapture(50e6);
const links = fastest(() => readLinks(capture, { history: true }).rows.length);
console.log(
  `readLinks with history, ${path ?? "synthetic capture"} (${(capture.length / 1e6).toFixed(1)} MB): ` +
    `${links.result} rows as objects in ${links.seconds.toFixed(3)} s`,
);

const time = Float64Array.from({ length: SAMPLES }, (_, second) => second);
const delay_us = time.map((second) => 10_000 + 3000 * Math.sin(second / 600) + (second % 7) * 50);
function replayed(trace) {
  const replay = trace.replay();
  const [{ advertisements }] = replay.summary();
  replay.free();
  return advertisements;
}
const fromArrays = fastest(() => {
  const trace = readTrace({ time, delay_us });
  const advertisements = replayed(trace);
  trace.free();
  return advertisements;
});
const held = readTrace({ time, delay_us });
for (const [title, { seconds }] of [
  ["from arrays", fromArrays],
  ["of a trace already read", fastest(() => replayed(held))],
]) {
  console.log(
    `replay ${title}, ${SAMPLES / 1e6} million delay samples: ${(SAMPLES / seconds / 1e6).toFixed(0)} million samples/s`,
  );
}

// Measures the built page against its three targets.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { syntheticCapture } from "../../bindings-wasm/bench/capture.js";
import { DIST, startSite } from "../tests/site.js";

const DRAG_STEPS = 100;
const ms = (time) => `${time.toFixed(1)} ms`;

function size() {
  const names = readdirSync(DIST, { recursive: true }).filter((name) =>
    /\.(wasm|js|css|html)$/.test(name),
  );
  const kilobytes = (names) =>
    names.reduce(
      (sum, name) => sum + gzipSync(readFileSync(new URL(name, DIST)), { level: 9 }).length,
      0,
    ) / 1000;
  const wasm = kilobytes(names.filter((name) => name.endsWith(".wasm")));
  console.log(
    `size: ${kilobytes(names).toFixed(1)} kB with gzip -9, ${wasm.toFixed(1)} kB of it wasm (target 500 kB)`,
  );
}

async function drag(site) {
  const { page } = await site.open("#lab=1&scenario=drift");
  const line = await page.getByRole("slider", { name: "Anomaly line" }).boundingBox();
  await page.mouse.move(line.x + 100, line.y + line.height / 2);
  await page.mouse.down();
  await page.evaluate(() => {
    window.latencies = [];
    // A message posted from an animation frame arrives once that frame has been painted.
    const onMove = ({ timeStamp }) =>
      requestAnimationFrame(() => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => window.latencies.push(performance.now() - timeStamp);
        port2.postMessage(null);
      });
    addEventListener("pointermove", onMove, true);
  });
  for (let step = 1; step <= DRAG_STEPS; step++) {
    await page.mouse.move(line.x + 100, line.y + line.height / 2 + 5 + step);
    await page.waitForFunction((count) => window.latencies.length >= count, step);
  }
  const sorted = (await page.evaluate(() => window.latencies)).sort((a, b) => a - b);
  const at = (share) => ms(sorted[Math.ceil(share * sorted.length) - 1]);
  console.log(
    `drag over 86,400 samples, pointer event to painted frame: median ${at(0.5)}, 95th percentile ${at(0.95)}, worst ${at(1)} (target 50 ms)`,
  );
}

async function largeCapture(site) {
  const folder = mkdtempSync(join(tmpdir(), "temetrics-bench-"));
  const [path, capture] = [join(folder, "synthetic.pcap"), syntheticCapture(50e6)];
  writeFileSync(path, capture);
  const { page } = await site.open();
  await page.evaluate(() => {
    const watch = { longestFrame: 0, shares: new Set(), last: performance.now() };
    window.watch = watch;
    addEventListener(
      "change",
      () => Object.assign(watch, { start: performance.now(), longestFrame: 0 }),
      true,
    );
    const onFrame = () => {
      const now = performance.now();
      Object.assign(watch, {
        longestFrame: Math.max(watch.longestFrame, now - watch.last),
        last: now,
      });
      watch.shares.add(document.querySelector("progress")?.value ?? 0);
      if (document.querySelector("tbody tr")) watch.took = now - watch.start;
      else requestAnimationFrame(onFrame);
    };
    onFrame();
  });
  await page.getByLabel("Open file…").setInputFiles(path);
  await page.waitForFunction(() => window.watch.took, null, { timeout: 120_000 });
  const { took, longestFrame, steps } = await page.evaluate(() => ({
    ...window.watch,
    steps: window.watch.shares.size,
  }));
  const messages = await page.getByRole("button", { name: /\d messages/ }).textContent();
  console.log(
    `${(capture.length / 1e6).toFixed(1)} MB capture, ${messages}: table after ${(took / 1000).toFixed(2)} s, ` +
      `${steps} steps of progress shown, longest frame ${ms(longestFrame)}`,
  );
  rmSync(folder, { recursive: true });
}

const site = await startSite();
console.log(
  `Chromium ${site.browserVersion}, headless, no GPU, on ${cpus().length} cores of ${cpus()[0]?.model}`,
);
size();
await drag(site);
await largeCapture(site);
await site.close();

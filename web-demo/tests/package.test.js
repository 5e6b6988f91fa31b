import assert from "node:assert/strict";
import { test } from "node:test";
import { LSP } from "../../bindings-wasm/tests/support.js";
import { startSite } from "./site.js";

test("the package runs in a browser without a bundler", async (context) => {
  const site = await startSite(new URL("../../bindings-wasm/pkg/", import.meta.url));
  context.after(site.close);
  const page = await site.browser.newPage();
  await page.goto(`${site.url}api.js`);
  const delayUs = await page.evaluate(
    async ([entry, hex]) => (await import(entry)).readLinks(hex).rows[0].delay_us,
    [`${site.url}index.js`, LSP],
  );
  assert.equal(delayUs, 1000);
});

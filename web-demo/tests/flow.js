// What the browser tests share.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import axe from "axe-core";
import { startSite } from "./site.js";

const site = await startSite();
after(site.close);

/** A test on a fresh page, which must end without a console error or a serious axe finding. */
export function flow(name, fragment, steps, options) {
  test(name, async () => {
    const { page, faults } = await site.open(fragment, options);
    try {
      await steps(page);
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() =>
        window.axe.run({ resultTypes: ["violations"] }),
      );
      const serious = violations.filter(
        ({ impact }) => impact === "serious" || impact === "critical",
      );
      assert.deepEqual(
        serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        [],
      );
      const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
      assert.ok(overflow <= 0, `the page is ${overflow} px too wide`);
    } finally {
      await page.context().close();
      assert.deepEqual(faults, []);
    }
  });
}

export const press = (scope, name) => scope.getByRole("button", { name }).first().click();
export const region = (page, name) => page.getByRole("region", { name, exact: true });

/** Waits until the element has this text in it. */
export async function shows(locator, text) {
  await locator
    .filter({ hasText: text })
    .first()
    .waitFor({ timeout: 15_000 })
    .catch(async () => {
      assert.fail(`expected ${text} in ${JSON.stringify(await locator.allTextContents())}`);
    });
}

export async function copied(page, button) {
  await press(page, button);
  await page.getByRole("button", { name: "Copied" }).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return readFile(await download.path());
}

export const fileOf = (name, content) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(content),
});

export async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

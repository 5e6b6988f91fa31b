// The cases that all three languages run.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import * as te from "../pkg/node.js";
import { hex, projectPath } from "./support.js";

const CALLS = {
  decode: ({ input, kind }) => te.decode(input, { kind }).messages,
  links: ({ input, kind, history }) => te.readLinks(input, { kind, history }).rows,
  encode: ({ input }) => te.encode(input).map((message) => message.hex),
  edit: ({ input, kind, changes }) => te.edit(te.decode(input, { kind }).messages[0], changes).hex,
  encode_metrics: ({ input, carrier }) => hex(te.encodeMetrics(input, carrier)),
  decode_metrics: ({ input, carrier }) =>
    te.decodeMetrics(Buffer.from(input, "hex"), carrier).metrics,
  policy: ({ input }) => te.Policy.fromToml(input).toJSON(),
  replay: ({ input, policy, metric }) =>
    te
      .replay(input, te.Policy.fromToml(policy))
      .advertisements()
      .filter((row) => row.metric === metric),
};

/** The part of `actual` that `expected` speaks of. */
function projected(actual, expected) {
  if (Array.isArray(actual)) return actual.map((item, index) => projected(item, expected?.[index]));
  if (!actual || !expected || typeof expected !== "object") return actual;
  return Object.fromEntries(
    Object.keys(expected).map((key) => [key, projected(actual[key], expected[key])]),
  );
}

for (const file of readdirSync(projectPath("conformance")).filter((name) =>
  name.endsWith(".json"),
)) {
  test(file, () => {
    const cases = JSON.parse(readFileSync(projectPath(`conformance/${file}`), "utf8"));
    assert.ok(cases.length > 0);
    for (const one of cases) {
      const run = () => CALLS[one.call](one);
      if (one.error) assert.throws(run, { name: "TemetricsError", ...one.error }, one.name);
      else
        assert.deepEqual({ [one.name]: projected(run(), one.expect) }, { [one.name]: one.expect });
    }
  });
}

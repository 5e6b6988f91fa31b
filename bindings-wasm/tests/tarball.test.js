// The package as a user gets it: packed, and installed in an empty project outside the checkout.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { CAPTURE_PATH, projectPath } from "./support.js";

const project = mkdtempSync(join(tmpdir(), "temetrics-npm-"));
const installed = join(project, "node_modules/temetrics");

function run(command, ...parameters) {
  const { status, stdout, stderr } = spawnSync(command, parameters, {
    cwd: project,
    encoding: "utf8",
  });
  assert.equal(status, 0, stdout + stderr);
  return stdout.trim();
}

before(() => {
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  const tarball = run("npm", "pack", "--silent", projectPath("bindings-wasm/pkg"));
  run("npm", "install", "--offline", "--no-audit", `./${tarball}`);
  copyFileSync(CAPTURE_PATH, join(project, "five-routers.pcap"));
});
after(() => rmSync(project, { recursive: true }));

for (const document of ["docs/javascript.md", "bindings-wasm/package/README.md"]) {
  test(`the examples in ${document} print what their comments say`, () => {
    const examples = [
      ...readFileSync(projectPath(document), "utf8").matchAll(/^```js\n(.*?)^```/gms),
    ];
    assert.ok(examples.length > 0);
    for (const [, code] of examples) {
      writeFileSync(join(project, "example.js"), code);
      const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
      assert.equal(run(process.execPath, "example.js"), promised.join("\n"));
    }
  });
}

test("its types pass a strict compiler, and none is any", () => {
  copyFileSync(projectPath("bindings-wasm/tests/consumer.ts"), join(project, "consumer.ts"));
  run(
    projectPath("node_modules/.bin/tsc"),
    "--strict",
    "--noEmit",
    "--skipLibCheck",
    "false",
    "--module",
    "nodenext",
    "consumer.ts",
  );
  for (const name of readdirSync(installed).filter((name) => name.endsWith(".d.ts"))) {
    const code = readFileSync(join(installed, name), "utf8").replace(/\/\*.*?\*\//gs, "");
    assert.doesNotMatch(code, /\bany\b/, name);
  }
});

test("it has the version of the crate", () => {
  const [, version] = /^version = "(.*)"/m.exec(readFileSync(projectPath("Cargo.toml"), "utf8"));
  assert.equal(JSON.parse(readFileSync(join(installed, "package.json"), "utf8")).version, version);
});

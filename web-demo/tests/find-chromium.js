// Finds the browser for the tests. Run as a script, it exits with 1 if there is none.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const onPath = NAMES.flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
);

export const chromiumPath = process.env.CHROMIUM || onPath.find(existsSync);

if (process.argv[1] === fileURLToPath(import.meta.url)) process.exit(chromiumPath ? 0 : 1);

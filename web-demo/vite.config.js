import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  // The page's content security policy allows no data: URLs.
  build: { assetsInlineLimit: 0 },
  worker: { format: "es" },
  preview: { host: "localhost" },
});

import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    include: ["{app,components,lib,prisma-free-db}/**/*.test.{ts,tsx}"],
    globalSetup: "lib/testing/global-setup.ts",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

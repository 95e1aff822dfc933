import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    include: ["{app,components,lib,prisma-free-db}/**/*.test.{ts,tsx}"],
    globalSetup: "lib/testing/global-setup.ts",
    runner: "lib/testing/left-out/vitest-runner.ts",
    reporters: ["default", "./lib/testing/left-out/vitest-reporter.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests spend much of their time waiting for PostgreSQL. The limit keeps them within its connections.
    maxWorkers: Math.min(availableParallelism(), 6),
    // No test mocks a module, and loading them anew for each file would take a minute or more.
    isolate: false,
  },
});

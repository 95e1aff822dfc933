import { defineConfig } from "@playwright/test";
import { findBrowser } from "./lib/launch/scripts/browser.js";

export default defineConfig({
  testDir: "e2e",
  globalSetup: "./e2e/support/global-setup.ts",
  workers: process.env.MODELWRIGHT_TEST_URL ? 1 : 2,
  timeout: 240_000,
  expect: { timeout: 60_000 },
  forbidOnly: true,
  reporter: [["list"], ["./lib/testing/left-out/playwright-reporter.ts"]],
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 60_000,
    screenshot: "only-on-failure",
    launchOptions: { executablePath: findBrowser() },
  },
});

import { defineConfig } from "@playwright/test";
import { findBrowser } from "./lib/launch/scripts/browser.js";

export default defineConfig({
  testDir: "e2e",
  globalSetup: "./e2e/support/global-setup.ts",
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  reporter: "list",
  use: {
    // The global setup starts the app and sets this, unless it already names a running one.
    baseURL: process.env.MODELWRIGHT_TEST_URL,
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
    launchOptions: { executablePath: findBrowser() },
  },
});

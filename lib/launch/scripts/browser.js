import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { LaunchError } from "../error.js";
import { tool } from "./run.js";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

/**
 * A Chromium that this machine already has. `MODELWRIGHT_BROWSER` names one that is elsewhere.
 * @returns {string | undefined}
 */
export function findBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return process.env.MODELWRIGHT_BROWSER || [...onPath, ...PLACES].find((path) => existsSync(path));
}

/** @returns {Promise<void>} */
export async function ensureBrowser() {
  if (findBrowser()) return;
  const { chromium } = await import("@playwright/test");
  if (existsSync(chromium.executablePath())) return;
  console.log("The browser tests need Chrome or Chromium, and this machine has neither. Installing Playwright's.");
  try {
    tool("playwright", "install", "chromium");
  } catch {
    throw new LaunchError(
      "Playwright's Chromium could not be downloaded. Install Chrome or Chromium, or set MODELWRIGHT_BROWSER to its path.",
    );
  }
}

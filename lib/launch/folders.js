import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * The checkout or installed package. This code also runs from bundles at other depths, so it looks upwards.
 * @returns {string}
 */
export function packageFolder() {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(/* turbopackIgnore: true */ folder, "next.config.js")) && dirname(folder) !== folder) {
    folder = dirname(folder);
  }
  return folder;
}

/**
 * Where the store, the Sandboxes and the key are kept.
 * @returns {string}
 */
export function dataFolder() {
  const { MODELWRIGHT_HOME, XDG_DATA_HOME, LOCALAPPDATA } = process.env;
  if (MODELWRIGHT_HOME) return resolve(/* turbopackIgnore: true */ MODELWRIGHT_HOME);
  if (process.platform === "win32") return join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), "Modelwright");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "Modelwright");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "modelwright");
}

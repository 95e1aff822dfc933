import { spawnSync } from "node:child_process";
import { LaunchError } from "../error.js";
import { packageFolder } from "../folders.js";

/**
 * Runs npm in the package's folder, with its output on our terminal.
 * @param {string[]} words
 * @returns {void}
 */
export function npm(...words) {
  const { status, error } = spawnSync("npm", words, {
    cwd: packageFolder(),
    stdio: "inherit",
    // On Windows npm is a batch file, which only a shell can start.
    shell: process.platform === "win32",
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1", npm_config_update_notifier: "false" },
  });
  if (error) throw new LaunchError(`npm could not be started (${error.message}). Check that it is on the PATH.`);
  if (status !== 0) throw new LaunchError(`"npm ${words.join(" ")}" failed. Its output above says why.`);
}

/**
 * Runs a command of an installed package.
 * @param {string[]} words
 * @returns {void}
 */
export function tool(...words) {
  npm("exec", "--no", "--", ...words);
}

/** Why the app cannot start, in a sentence for the user. This folder runs unbuilt, so it cannot use `ModelwrightError`. */
export class LaunchError extends Error {
  /** @override */
  name = "LaunchError";
}

/**
 * @param {unknown} error
 * @returns {string | undefined} The code of a system error, such as `ENOENT`.
 */
export function codeOf(error) {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/**
 * Runs a script's work, and ends the process with a sentence where it fails in a way that we foresaw.
 * @param {() => void | Promise<void>} work
 * @returns {Promise<void>}
 */
export async function runScript(work) {
  try {
    await work();
  } catch (error) {
    const isForeseen = error instanceof LaunchError || codeOf(error)?.startsWith("ERR_PARSE_ARGS");
    console.error(isForeseen && error instanceof Error ? error.message : error);
    process.exit(1);
  }
}

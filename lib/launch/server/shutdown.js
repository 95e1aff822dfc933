/** @typedef {() => void | Promise<void>} Closer */

/**
 * The app's bundle has its own copy of this module, so the list hangs on the one thing that both share.
 * @type {typeof globalThis & { modelwrightClosers?: Closer[] }}
 */
const shared = globalThis;
const PATIENCE_MS = 5000;

/**
 * What was opened last is closed first.
 * @param {Closer} close
 * @returns {void}
 */
export function onShutdown(close) {
  shared.modelwrightClosers = [close, ...(shared.modelwrightClosers ?? [])];
}

/** @returns {void} */
export function shutDownOnSignals() {
  let isClosing = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, async () => {
      // Under npm, one Ctrl+C arrives twice: from the terminal, and passed on by npm.
      if (isClosing) return;
      isClosing = true;
      setTimeout(() => process.exit(0), PATIENCE_MS);
      for (const close of shared.modelwrightClosers ?? []) await Promise.resolve().then(close).catch(console.error);
      process.exit(0);
    });
  }
}

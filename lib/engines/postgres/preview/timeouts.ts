/** How long each question to the rows may take, and each lock that a preview needs. */
export const PROBE_TIMEOUT_MS = 10_000;

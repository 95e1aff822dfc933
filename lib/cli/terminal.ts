import { ModelwrightError } from "../design/error";

/** Names come from files and databases. With their control characters shown as such, none can steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function say(...lines: string[]): void {
  process.stdout.write(`${printable(lines.join("\n"))}\n`);
}

/** On standard error, so that it stays out of piped output. */
export function warn(...lines: string[]): void {
  clearStatus();
  process.stderr.write(`${printable(lines.join("\n"))}\n`);
}

/** One line that each call overwrites. It shows on a terminal only. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(
    `\r\x1b[K${printable(text)
      .replace(/\s+/g, " ")
      .slice(0, (process.stderr.columns || 80) - 1)}`,
  );
}

const LOG_EVERY_MS = 10_000;
let loggedAt = -Infinity;

/** For work that may take hours. With no terminal, as in a deploy's log, it prints a line now and then. */
export function showLongStatus(text: string): void {
  showStatus(text);
  if (process.stderr.isTTY || performance.now() < loggedAt + LOG_EVERY_MS) return;
  loggedAt = performance.now();
  warn(text);
}

function clearStatus(): void {
  showStatus("");
}

export async function withStatus<Result>(text: string, work: () => Promise<Result>): Promise<Result> {
  showStatus(text);
  try {
    return await work();
  } finally {
    clearStatus();
  }
}

export async function confirm(question: string): Promise<boolean> {
  if (!process.stdin.isTTY)
    throw new ModelwrightError("There is no terminal to ask on, so nothing was changed. Add --yes to go ahead.");
  const { createInterface } = await import("node:readline/promises");
  const reader = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => reader.once("close", () => resolve("")));
  const answer = await Promise.race([reader.question(`${printable(question)} [y/N] `), closed]).catch(() => "");
  reader.close();
  return /^y(es)?$/i.test(answer.trim());
}

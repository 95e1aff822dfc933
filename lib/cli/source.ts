import type { Design, Gap } from "../design/design";
import { DIALECTS, dialectOf } from "../design/dialect";
import { counted } from "../design/inflection";
import type { Detected } from "../import/files";
import type { ImportOptions } from "../import/imported";
import { describeProgress, thinned } from "../import/progress";
import { loadSource } from "../import/source";
import { isDatabaseUrl } from "../upgrade/address";
import { readEnvFile } from "./database";
import { showStatus, warn, withStatus } from "./terminal";

export const SKIPPED_LISTED = 10;

/** Loads a source, and tells what of it was skipped, and what converting it to `dialect` loses. `limit` is how many of those are listed. */
export async function readDetected(
  source: string,
  limit: number,
  options: ImportOptions = {},
): Promise<Detected & { isLossy?: boolean }> {
  if (isDatabaseUrl(source)) await readEnvFile();
  const onProgress = thinned((progress) => showStatus(describeProgress(progress)));
  const detected = await withStatus("Reading the source…", () => loadSource(source, { ...options, onProgress }));
  const { skipped } = detected;
  if (skipped.length > 0) {
    const rest =
      skipped.length > limit ? [`  and ${skipped.length - limit} more, which modelwright import lists.`] : [];
    warn(
      `Skipped ${counted(skipped.length, "part")} of the source:`,
      ...skipped.slice(0, limit).map(describeGap),
      ...rest,
    );
  }
  const { dialect } = options;
  if (!dialect || dialect === dialectOf(detected.design)) return detected;
  const { design, losses } = (await import("../schema/conversion")).convertDialect(detected.design, dialect);
  const [from, to] = [DIALECTS[dialectOf(detected.design)].label, DIALECTS[dialect].label];
  warn(
    `Converting from ${from} to ${to} loses ${losses.length > 0 ? "this:" : "nothing."}`,
    ...losses.map(({ text }) => `  ${text}.`),
  );
  return { ...detected, design, isLossy: losses.length > 0 };
}

export async function readSource(
  source: string,
  options: Pick<ImportOptions, "dialect" | "target"> = {},
): Promise<Design> {
  return (await readDetected(source, SKIPPED_LISTED, options)).design;
}

export function describeGap({ file, line, text, reason }: Gap): string {
  const place = [file, line].filter((part) => part !== undefined).join(":");
  return `  ${place ? `${place}: ` : ""}${reason}\n    ${text.replace(/\s+/g, " ")}`;
}

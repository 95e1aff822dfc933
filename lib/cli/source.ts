import type { Design, Gap } from "../design/design";
import { counted } from "../design/inflection";
import type { Detected } from "../import/files";
import type { ImportOptions } from "../import/imported";
import { describeProgress, thinned } from "../import/progress";
import { loadSource } from "../import/source";
import { isDatabaseUrl } from "../upgrade/address";
import { readEnvFile } from "./database";
import { showStatus, warn, withStatus } from "./terminal";

export const SKIPPED_LISTED = 10;

/** Loads a source, and tells what of it was skipped. `limit` is how many of those are listed. */
export async function readDetected(source: string, limit: number, options: ImportOptions = {}): Promise<Detected> {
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
  return detected;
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

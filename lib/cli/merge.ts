import { listed } from "../design/inflection";
import { mergeFiles } from "../repository/merge-files";
import { EXIT } from "./exit";
import { warn } from "./terminal";
import { writeWhole } from "./write-file";

/** git gives temporary files, so `path` is the name by which the user knows the design. */
export async function merge(base: string, ours: string, theirs: string, path = ours): Promise<void> {
  const { text, clashes, problems } = await mergeFiles(base, ours, theirs);
  await writeWhole(ours, text);
  if (clashes.length + problems.length === 0) return;
  warn(
    ...(clashes.length > 0 ? [`${path}: both sides changed ${listed(clashes, 12)}. All else is merged.`] : []),
    ...problems.map((problem) => `${path}: the two sides do not fit together. ${problem}`),
    `To settle it, run modelwright studio ${path}, and then git add the file.`,
  );
  process.exitCode = EXIT.error;
}

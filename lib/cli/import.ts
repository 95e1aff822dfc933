import type { Design } from "../design/design";
import { ModelwrightError } from "../design/error";
import { serializeDesign } from "../design/file";
import { counted } from "../design/inflection";
import { compareDesigns } from "../design/merge/comparison";
import { mergeImport } from "../import/merge";
import { loadSource } from "../import/source";
import { EXIT } from "./exit";
import { readDetected } from "./source";
import { confirm, say } from "./terminal";
import { writeWhole } from "./write-file";

export interface ImportFlags {
  out: string;
  merge?: boolean;
  yes?: boolean;
}

const MARKS = { add: "+", change: "~", remove: "-" };

export async function importSource(source: string, { out, merge, yes }: ImportFlags): Promise<void> {
  const existing = merge ? await designIn(out) : undefined;
  const found = await readDetected(source, Infinity);
  const design = existing ? mergeImport(existing, found) : found.design;
  if (existing) {
    const lines = compareDesigns(existing, design).map(
      ({ words, details, subject }) => `${MARKS[subject.effect]} ${words}${details ? `: ${details}` : ""}`,
    );
    say(lines.join("\n") || "The merge changes no model.");
    if (lines.length > 0 && !yes && !(await confirm(`Make ${counted(lines.length, "change")} to ${out}?`))) {
      say("Nothing was changed.");
      process.exitCode = EXIT.differences;
      return;
    }
  }
  await writeWhole(out, serializeDesign(design));
  const { models, enums, definitions } = design;
  say(
    `Wrote ${out}: ${counted(models.length, "model")}, ${counted(enums.length, "enum")} and ${counted(definitions.length, "SQL definition")}.`,
  );
}

async function designIn(path: string): Promise<Design> {
  const { kind, design } = await loadSource(path);
  if (kind !== "design") throw new ModelwrightError(`${path} is not a design file, so nothing can be merged into it.`);
  return design;
}

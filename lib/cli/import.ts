import { serializeDesign } from "../design/file";
import { counted } from "../design/inflection";
import { readSource } from "./source";
import { say } from "./terminal";
import { writeWhole } from "./write-file";

export async function importSource(source: string, { out }: { out: string }): Promise<void> {
  const design = await readSource(source, Infinity);
  await writeWhole(out, serializeDesign(design));
  const { models, enums, definitions } = design;
  say(
    `Wrote ${out}: ${counted(models.length, "model")}, ${counted(enums.length, "enum")} and ${counted(definitions.length, "SQL definition")}.`,
  );
}

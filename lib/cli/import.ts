import { existsSync } from "node:fs";
import type { Design } from "../design/design";
import { type Dialect, dialectOf } from "../design/dialect";
import { ModelwrightError } from "../design/error";
import { serializeDesign } from "../design/file";
import { counted } from "../design/inflection";
import { mergeImport } from "../import/merge";
import { chooseChanges, type MergeLine, withImportedIds } from "../import/merge/choices";
import { loadSource } from "../import/source";
import { EXIT } from "./exit";
import { readDetected } from "./source";
import { confirm, say } from "./terminal";
import { writeWhole } from "./write-file";

export interface ImportFlags {
  out: string;
  merge?: boolean;
  yes?: boolean;
  except?: string[];
  schema?: string[];
  dialect?: Dialect;
}

const MARKS = { add: "+", change: "~", remove: "-" };

export async function importSource(
  source: string,
  { out, merge, yes, except = [], schema, dialect }: ImportFlags,
): Promise<void> {
  const existing = merge ? await designIn(out) : undefined;
  const found = await readDetected(source, Infinity, {
    schemas: schema,
    dialect,
    target: existing && dialectOf(existing),
  });
  if (schema && !found.schemas)
    throw new ModelwrightError("--schema chooses among the schemas of a database, and this source is none.");
  const others = found.schemas?.flatMap(({ name, isOwn }) => (isOwn ? [] : name)) ?? [];
  if (others.length > 0)
    say(
      `Of ${others.join(", ")} the design has only what it points at, as external. Choose the schemas with --schema.`,
    );
  let design = found.kind === "design" ? found.design : withImportedIds(found.design);
  if (existing) {
    const merged = mergeImport(existing, found);
    const { lines: all } = chooseChanges(existing, merged, found);
    const declined = except.map((words) => {
      const line = all.find((other) => other.words === words || other.words.startsWith(`${words} (`));
      if (!line)
        throw new ModelwrightError(`--except ${words} names no change of this merge. Run it without, to see them.`);
      return [line.id, false];
    });
    const chosen = chooseChanges(existing, merged, found, Object.fromEntries(declined));
    say(chosen.lines.map(describeLine).join("\n") || "The merge changes no model.");
    const taken = chosen.lines.filter(({ isTaken }) => isTaken).length;
    if (taken > 0 && !yes && !(await confirm(`Make ${counted(taken, "change")} to ${out}?`))) {
      say("Nothing was changed.");
      process.exitCode = EXIT.differences;
      return;
    }
    design = chosen.design;
  }
  if (
    found.isLossy &&
    !existing &&
    existsSync(out) &&
    !yes &&
    !(await confirm(`Replace ${out} with the converted design?`))
  ) {
    say("Nothing was changed.");
    process.exitCode = EXIT.differences;
    return;
  }
  await writeWhole(out, serializeDesign(design));
  const { models, enums, definitions } = design;
  say(
    `Wrote ${out}: ${counted(models.length, "model")}, ${counted(enums.length, "enum")} and ${counted(definitions.length, "SQL definition")}.`,
  );
}

function describeLine({ words, details, subject, isTaken, doubt }: MergeLine): string {
  if (isTaken) return `${MARKS[subject.effect]} ${words}${details ? `: ${details}` : ""}`;
  return `  ${words} ${subject.effect === "add" ? "is left out" : "stays"}${doubt ? `: ${doubt}` : ""}`;
}

async function designIn(path: string): Promise<Design> {
  const { kind, design } = await loadSource(path);
  if (kind !== "design") throw new ModelwrightError(`${path} is not a design file, so nothing can be merged into it.`);
  return design;
}

import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { basename, dirname, relative } from "node:path";
import { emptyDesign } from "../design/design";
import { ModelwrightError } from "../design/error";
import { serializeDesign } from "../design/file";
import { listed } from "../design/inflection";
import { NoSchema } from "../import/files";
import { addWorkflow, assignDriver, findDesigns, findRepository, registerDriver } from "../repository/set-up";
import { importSource } from "./import";
import { say } from "./terminal";
import { writeWhole } from "./write-file";

/** It replaces nothing, so it can be run again, as each new clone has to. */
export async function init(given: string | undefined, { from, ci }: { from?: string; ci: boolean }): Promise<void> {
  const repository = await findRepository();
  const found = given === undefined ? await findDesigns() : [relative(".", given).replaceAll("\\", "/")];
  const designs = found.length > 0 ? found : ["design.json"];
  const [design = ""] = designs;
  if (!design.endsWith(".json"))
    throw new ModelwrightError(`${given} is no name for a design file, which ends in .json.`);
  if (!existsSync(design)) await startDesign(design, from);
  else if (from === undefined) say(`Found ${listed(designs)}.`);
  else
    throw new ModelwrightError(
      `${design} is there already. To bring a source into it, use modelwright import --merge.`,
    );

  await registerDriver(repository);
  const written = new Set<string | undefined>();
  for (const path of designs) written.add(await assignDriver(path));
  if (ci) written.add(await addWorkflow(repository, design));
  say(
    ...[...written].flatMap((path) => (path ? `Wrote ${path}.` : [])),
    `git now merges ${listed(designs)} model by model. Each other clone needs modelwright init once.`,
    `Next: modelwright studio ${design}`,
  );
}

async function startDesign(path: string, from: string | undefined): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  try {
    await importSource(from ?? ".", { out: path });
  } catch (error) {
    if (from !== undefined || !(error instanceof ModelwrightError)) throw error;
    if (!(error instanceof NoSchema))
      throw new ModelwrightError(`${error.message}\nTo start from one file, folder or database, add --from SOURCE.`);
    await writeWhole(path, serializeDesign(emptyDesign(basename(process.cwd()))));
    say(`Wrote ${path}, which is empty, since this folder holds no schema.`);
  }
}

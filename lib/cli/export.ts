import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Design } from "../design/design";
import type { Dialect } from "../design/dialect";
import { counted } from "../design/inflection";
import { type ExportFormat, exportDesign } from "../export";
import { needsJsExtensions } from "../export/typescript/resolution";
import { writeExport } from "../export/write";
import { readSource } from "./source";
import { say } from "./terminal";
import { writeWhole } from "./write-file";

interface ExportOptions {
  format: ExportFormat;
  out: string;
  dialect?: Dialect;
  factories?: boolean;
  zod?: boolean;
  jsExtensions?: boolean;
}

export async function exportSource(source: string, options: ExportOptions): Promise<void> {
  // What an earlier export was asked for stays, since the app imports it.
  const has = (path: string): boolean => existsSync(join(options.out, "runtime", path));
  const {
    format,
    out,
    factories = has("factory.ts"),
    zod = has("zod.ts"),
    jsExtensions = needsJsExtensions(out),
  } = options;
  const design = await readSource(source, { dialect: options.dialect });
  const files = exportDesign(design, format, { factories, zod, jsExtensions });
  if (format === "models") return writeModels(design, out, jsExtensions);
  if (format !== "drizzle") {
    await writeWhole(out, files.map(({ text }) => text).join(""));
    say(`Wrote ${out}.`);
    return;
  }
  const { written, removed, backedUp } = await writeExport(files, out);
  say(
    `Wrote ${counted(written.length, "file")} to ${out}.`,
    ...removed.map((path) => `Removed ${path}, which an earlier export wrote.`),
    ...backedUp.map((path) => `A file had been edited by hand. Its earlier text is in ${path}.`),
  );
}

/** Model files are their owner's, so those that are there are edited, and not replaced. */
async function writeModels(design: Design, out: string, jsExtensions: boolean): Promise<void> {
  const { ModelFiles } = await import("../import/models/edit/files");
  const files = new ModelFiles(out, jsExtensions);
  const text = files.read();
  const held = text === undefined ? design : files.parse(text, design);
  // A source without a picture, such as a database, leaves the folder's.
  const layout = Object.keys(design.layout.positions).length > 0 ? design.layout : held.layout;
  const { changed, backedUp } = await files.write({ ...design, layout }, text, held, true);
  say(
    `Wrote ${counted(changed.length, "file")} to ${out}.`,
    ...backedUp.map((path) => `A file was there already. Its earlier text is in ${path}.`),
  );
}

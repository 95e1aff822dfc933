import type { Design } from "../../design/design";
import type { Imported, SourceFile } from "../imported";
import type { ReadDesign } from "./design";
import { ModelFolder } from "./folder";
import { readDeclarations } from "./read";

/** Reads a folder of model files without running it. */
export function importModels(files: SourceFile[], name: string): Imported {
  return { design: readFolder(new ModelFolder(files), name).design, skipped: [] };
}

/** `name` is the design's, unless index.ts gives one. With `base`, the parts keep the ids that they have there. */
export function readFolder({ declarations, sources, home }: ModelFolder, name: string, base?: Design): ReadDesign {
  const sqlFiles = sources.filter(({ path }) => path.endsWith(".sql") && path.startsWith(home));
  const texts = new Map(sqlFiles.map(({ path, text }) => [path.slice(home.length), text]));
  return readDeclarations({ ...declarations, settings: { name, ...declarations.settings } }, texts, base);
}

import { posix } from "node:path";
import type { Design, Gap } from "../../design/design";
import { FILES } from "../../export/models";
import { STEP_ENDING } from "../../export/models/data";
import type { Imported, SourceFile } from "../imported";
import type { ReadDesign } from "./design";
import { ModelFolder } from "./folder";
import { fileOf, readDeclarations } from "./read";

/** Reads a folder of model files without running it. */
export function importModels(files: SourceFile[], name: string): Imported {
  const folder = new ModelFolder(files);
  return { design: readFolder(folder, name).design, skipped: [...unlisted(folder), ...unlistedSteps(folder)] };
}

/** `name` is the design's, unless index.ts gives one. With `base`, the parts keep the ids that they have there. */
export function readFolder({ declarations, sources, home }: ModelFolder, name: string, base?: Design): ReadDesign {
  const sqlFiles = sources.filter(({ path }) => path.endsWith(".sql") && path.startsWith(home));
  const texts = new Map(sqlFiles.map(({ path, text }) => [path.slice(home.length), text]));
  return readDeclarations({ ...declarations, settings: { name, ...declarations.settings } }, texts, base);
}

/** The running app would not know these models, and its own upgrade would propose to drop their tables. */
function unlisted({ files, home, sites, declarations }: ModelFolder): Gap[] {
  const list = files.find(({ path }) => path === home + FILES.list);
  const stemOf = (path: string): string => posix.normalize(path).replace(/\.m?[jt]s$/, "");
  const listed = list?.body.flatMap((line) =>
    "source" in line && line.source ? stemOf(home + line.source.value) : [],
  );
  return declarations.classes.flatMap((declared) => {
    const { file, node } = sites.get(declared) ?? {};
    if (!listed || !file || file === list || listed.includes(stemOf(file.path))) return [];
    const reason = `${declared.name} is read, but the app does not register it. Export its file from ${FILES.list}.`;
    return { file: file.path, line: node?.loc?.start.line, text: `class ${declared.name}`, reason };
  });
}

/** The app's own upgrade would go without these steps, and could drop what they read. */
function unlistedSteps({ sources, home, declarations }: ModelFolder): Gap[] {
  const listed = [declarations.settings.dataSteps ?? []].flat().map((entry) => home + fileOf(entry));
  return sources
    .filter(
      ({ path }) =>
        path.endsWith(STEP_ENDING) && posix.dirname(path) === posix.dirname(`${home}.`) && !listed.includes(path),
    )
    .map(({ path }) => ({
      file: path,
      text: posix.basename(path),
      reason: `This data step is read, but autoUpgrade with classes does not know it. List it under dataSteps in ${FILES.index}.`,
    }));
}

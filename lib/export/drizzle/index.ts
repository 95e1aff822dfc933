import type { Design } from "../../design/design";
import type { Compilation } from "../../schema/compile";
import type { ExportedFile } from "../exported-file";
import { lines, sourceText } from "../typescript/declaration";
import { withJsExtensions } from "../typescript/js-extensions";
import { customFile } from "./classes/custom-file";
import { factoriesFile } from "./classes/factories-file";
import { MemberNames } from "./classes/member-names";
import { modelsFile } from "./classes/models-file";
import { ColumnTypes } from "./column-types";
import { DESIGN_FILE, designFile } from "./design-file";
import { runtimeFor } from "./dialects";
import { GENERATED } from "./header";
import { kitFile } from "./kit";
import { Names } from "./names";
import { relationsFile } from "./relations-file";
import { rowsFile } from "./rows-file";
// The text of lib/model/*.ts, so that it reaches every bundle and the browser. `npm run build:runtime` writes it.
import runtimeSources from "./runtime-sources.json" with { type: "json" };
import { schemaFile } from "./schema-file";

export function exportDrizzle(
  design: Design,
  compiled: Compilation,
  { factories = false, zod = false, jsExtensions = false },
): ExportedFile[] {
  const names = new Names(design, compiled);
  const types = new ColumnTypes(names);
  const context = { names, types, memberNames: new MemberNames(names) };
  const exports = ["models", "relations", "rows", "runtime", "schema"].map((name) => `export * from "./${name}";`);
  const runtime = runtimeFor(names.dialect, runtimeSources).filter(
    ([name]) => ({ "factory.ts": factories, "zod.ts": zod })[name] ?? true,
  );
  const kit = kitFile(names);
  const files: ExportedFile[] = [
    { path: "schema.ts", text: schemaFile(names, types) },
    { path: "models.ts", text: modelsFile(context) },
    { path: "custom.ts", text: customFile(context), keep: true },
    { path: "relations.ts", text: relationsFile(names) },
    { path: "rows.ts", text: rowsFile(names, types) },
    ...(factories ? [{ path: "factories.ts", text: factoriesFile(context) }] : []),
    ...(zod ? [{ path: "zod.ts", text: sourceText(GENERATED, 'export { zodSchemaOf } from "./runtime/zod";') }] : []),
    ...(kit ? [{ path: "drizzle-kit.ts", text: kit }] : []),
    { path: "index.ts", text: sourceText(GENERATED, lines(...exports)) },
    { path: DESIGN_FILE, text: designFile(design) },
    ...runtime.map(([name, text]) => ({ path: `runtime/${name}`, text: `${GENERATED}\n\n${text}` })),
  ];
  return jsExtensions ? files.map((file) => ({ ...file, text: withJsExtensions(file.text, ["./runtime"]) })) : files;
}

import type { Design } from "../../design/design";
import { serializeDesign } from "../../design/file";
import type { ExportedFile } from "../exported-file";
import { sourceText } from "../typescript/declaration";
import { ColumnTypes } from "./column-types";
import { GENERATED } from "./header";
import { Names } from "./names";
import { relationsFile } from "./relations-file";
import { rowsFile } from "./rows-file";
import { schemaFile } from "./schema-file";

export function exportDrizzle(design: Design): ExportedFile[] {
  const names = new Names(design);
  const types = new ColumnTypes(names);
  return [
    { path: "schema.ts", text: schemaFile(names, types) },
    { path: "relations.ts", text: relationsFile(names) },
    { path: "rows.ts", text: rowsFile(names, types) },
    {
      path: "index.ts",
      text: sourceText(GENERATED, 'export * from "./relations";\nexport * from "./rows";\nexport * from "./schema";'),
    },
    { path: "modelwright.json", text: serializeDesign({ ...design, layout: { positions: {} } }) },
  ];
}

import type { Design } from "../design/design";
import { ModelwrightError } from "../design/error";
import { migrateDesign } from "../design/migration";
import { creationSql } from "../engines/planners";
import type { Viewpoint } from "../layout/draw";
import { compilation } from "../schema/compile";
import { referenceRowsOf } from "../schema/data/reference-rows";
import { findErrors } from "../schema/problems";
import { exportDbml } from "./dbml";
import { exportDrizzle } from "./drizzle";
import type { ExportedFile } from "./exported-file";
import { exportMermaid } from "./mermaid";
import { exportModels } from "./models";
import { exportSvg } from "./svg";

export type { ExportedFile } from "./exported-file";

export const EXPORT_FORMATS = ["drizzle", "models", "sql", "dbml", "mermaid", "svg"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions {
  /** For `drizzle`: also write factories.ts, which makes records for tests. */
  factories?: boolean;
  /** For `drizzle`: also write zod.ts, which gives a Zod schema for each model. It needs Zod 4. */
  zod?: boolean;
  /** For `drizzle` and `models`: end relative imports in `.js`, as a project on NodeNext needs. Turbopack refuses that in any other. */
  jsExtensions?: boolean;
  /** For `svg`: a named diagram, in place of that of all models. */
  diagramId?: string;
  /** For `svg`: another detail or other closed groups than the diagram's own, or tables in place of models. */
  view?: Pick<Viewpoint, "detail" | "closed" | "physical">;
}

/** `drizzle` and `models` give a folder's files, and each other format one file. A design with errors is refused. */
export function exportDesign(given: Design, format: ExportFormat, options: ExportOptions = {}): ExportedFile[] {
  const design = migrateDesign(given);
  const compiled = compilation(design);
  const [error, ...more] = findErrors(design, compiled);
  if (error) {
    const rest =
      more.length > 0 ? ` There ${more.length === 1 ? "is 1 more error" : `are ${more.length} more errors`}.` : "";
    throw new ModelwrightError(`The design cannot be exported while it has errors. ${error.message}${rest}`);
  }
  switch (format) {
    case "drizzle":
      return exportDrizzle(design, compiled, options);
    case "models":
      return exportModels(design, options);
    case "sql":
      return [{ path: "schema.sql", text: creationSql(compiled.schema, referenceRowsOf(compiled)) }];
    case "dbml":
      return [{ path: "schema.dbml", text: exportDbml(design) }];
    case "mermaid":
      return [{ path: "diagram.mmd", text: exportMermaid(design) }];
    case "svg":
      return [{ path: "diagram.svg", text: exportSvg(design, { ...options.view, diagramId: options.diagramId }) }];
  }
}

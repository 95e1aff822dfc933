import type { Design } from "../design/design";
import { exportDrizzle } from "./drizzle";
import type { ExportedFile } from "./exported-file";

export type { ExportedFile } from "./exported-file";

export const EXPORT_FORMATS = ["drizzle"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export function exportDesign(design: Design, format: ExportFormat): ExportedFile[] {
  switch (format) {
    case "drizzle":
      return exportDrizzle(design);
  }
}

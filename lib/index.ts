// What `import … from "modelwright"` gives. Programs written against it keep working in every later release.
export type { Design, Gap } from "./design/design";
export type { Dialect } from "./design/dialect";
export { ModelwrightError } from "./design/error";
export { parseDesign, serializeDesign } from "./design/file";
export { type ExportedFile, type ExportFormat, type ExportOptions, exportDesign } from "./export";
export { type WrittenExport, writeExport } from "./export/write";
export type { ImportOptions, ImportProgress } from "./import/imported";
export { loadSource as load } from "./import/source";
export { type AutoUpgradeOptions, autoUpgrade } from "./library/auto-upgrade";
export { downloadKept, history, plan, revert, type Source, type Target, upgrade } from "./library/operations";
export { type Conversion, convertDialect } from "./schema/conversion";
export type {
  ApplyOptions,
  Blocker,
  Choices,
  Hazard,
  HistoryEntry,
  Outcome,
  Plan,
  PlannedStep,
  Progress,
} from "./upgrade/plan";

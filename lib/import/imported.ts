import type { Design, Gap } from "../design/design";

export interface SourceFile {
  /** With forward slashes. For a folder, it is relative to that folder. */
  path: string;
  text: string;
}

export interface Imported {
  /** Its `gaps` are those of `skipped` that may hide part of the physical schema. */
  design: Design;
  /** All that the source holds and the design lacks. */
  skipped: Gap[];
}

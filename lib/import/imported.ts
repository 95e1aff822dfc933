import type { Design, Gap } from "../design/design";
import type { Dialect } from "../design/dialect";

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
  /** For a database: the ids of the models, fields and associations that its last upgrade had. */
  appliedIds?: string[];
  /** For a database. */
  schemas?: SchemaChoice[];
}

export interface SchemaChoice {
  name: string;
  /** The design has all that is in it. Of any other it has only what it points at, as external. */
  isOwn: boolean;
  tables: number;
}

/** How far an import has come. */
export interface ImportProgress {
  /** What it is doing, as the start of a line: "Running statements". */
  stage: string;
  /** Of the things that `stage` names, where their number is known. */
  count?: { done: number; total: number };
}

/** An importer may call this for every item, also from code that never yields: the listener thins the calls out. */
export type OnProgress = (progress: ImportProgress) => void;

export interface ImportOptions {
  onProgress?: OnProgress;
  /** The text of the package.json of the project that holds the source, for the versions of its tools. */
  manifest?: string;
  /** The dialect of SQL, Rails or DBML, where the source is not to be asked. */
  dialect?: Dialect;
  /** That of the database which the design is for. Ruby and TypeScript models take it, and so does SQL that fits it. */
  target?: Dialect;
  /** For a database: the schemas that the design is to own. Left out, all but a known host's. */
  schemas?: string[];
}

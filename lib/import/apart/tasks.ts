import { parseDesign } from "../../design/file";
import { importUrl, rowsAt } from "../database/by-url";
import { type Detected, importFiles, type RawFile } from "../files";
import type { ImportOptions, ImportProgress } from "../imported";
import { proposeModels } from "../inference";
import type { Inference } from "../inference/proposal";

/** What a source holds. */
export interface Reading extends Omit<Detected, "design"> {
  /** The design as JSON, which a server can pass on without building it again. */
  document: string;
}

export type Task =
  | { kind: "files"; name: string; files: RawFile[]; target?: ImportOptions["target"] }
  | { kind: "database"; name: string; url: string; schemas?: string[] }
  /** `document` is a design that was read from this database. */
  | { kind: "rows"; url: string; document: string };

export interface Findings {
  files: Reading;
  database: Reading;
  rows: Inference;
}

export type Message =
  | { progress: ImportProgress }
  | { finding: Findings[Task["kind"]] }
  | { failure: { name: string; message: string; stack?: string } };

export async function perform(task: Task, options: ImportOptions): Promise<Findings[Task["kind"]]> {
  switch (task.kind) {
    case "files":
      return readingOf(await importFiles(task.files, task.name, { ...options, target: task.target }));
    case "database":
      return readingOf({
        kind: "database",
        ...(await importUrl(task.url, task.name, { ...options, schemas: task.schemas })),
      });
    case "rows":
      return proposeModels(parseDesign(task.document), await rowsAt(task.url), options);
  }
}

function readingOf({ design, ...rest }: Detected): Reading {
  return { ...rest, document: JSON.stringify(design) };
}

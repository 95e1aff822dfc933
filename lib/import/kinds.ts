import { parseDesign } from "../design/file";
import type { Imported, SourceFile } from "./imported";

export type SourceKind = "design" | "database" | "rails" | "drizzle" | "prisma" | "dbml" | "sql";

export interface FileKind {
  kind: Exclude<SourceKind, "database">;
  /** The files that its importer reads, by path. */
  reads: RegExp;
  /** Whether one of those files shows that the source is of this kind. */
  isShownBy(file: SourceFile): boolean;
  /** The ending for text that came without a name, and how to know such text. */
  pasted: [ending: string, signs: RegExp];
  /** Each importer brings a parser, so it is loaded only when it is needed. */
  run(files: SourceFile[], name: string): Promise<Imported>;
}

/** A project's code comes before its migrations, since it also knows the models. */
export const FILE_KINDS: FileKind[] = [
  {
    kind: "sql",
    reads: /\.(p|pg)?sql$|\.ddl$/i,
    isShownBy: () => true,
    pasted: [".sql", /^/],
    run: async (files, name) => (await import("./sql")).importSql(files, name),
  },
];

export const DESIGN_KIND: FileKind = {
  kind: "design",
  reads: /\.json$/i,
  isShownBy: ({ text }) => /"format"\s*:\s*\d/.test(text) && /"models"\s*:/.test(text),
  pasted: [".json", /^\s*\{/],
  run: async ([file]) => ({ design: parseDesign(file?.text ?? "", file?.path), skipped: [] }),
};

import { parseDesign } from "../design/file";
import type { Imported, ImportOptions, SourceFile } from "./imported";
import { checkTableCount } from "./limits";

export type SourceKind = "design" | "database" | "rails" | "models" | "drizzle" | "prisma" | "dbml" | "sql";

export interface FileKind {
  kind: Exclude<SourceKind, "database">;
  /** The files that its importer reads, by path. */
  reads: RegExp;
  /** Whether one of those files shows that the source is of this kind. */
  isShownBy(file: SourceFile): boolean;
  /** Whether one of them tells of models, and not only of tables. */
  holdsModels?(file: SourceFile): boolean;
  /** The ending for text that came without a name, and how to know such text. */
  pasted: [ending: string, signs: RegExp];
  /** Each importer brings a parser, so it is loaded only when it is needed. */
  run(files: SourceFile[], name: string, options: ImportOptions): Promise<Imported>;
}

const DRIZZLE = /\bfrom\s*["']drizzle-orm\b/;
const MODEL_FILE = /\bfrom\s*["']modelwright\/model["']/;
const RAILS = /\b(ActiveRecord|ApplicationRecord)\b/;

/** A project's code comes before its migrations, since it also knows the models. */
export const FILE_KINDS: FileKind[] = [
  {
    kind: "rails",
    reads: /\.rb$|(^|\/|_)structure\.sql$|(^|\/)config\/database\.yml$/i,
    isShownBy: ({ path, text }) => /\.rb$/i.test(path) && RAILS.test(text),
    holdsModels: ({ text }) => /^[ \t]*class\s.*<\s*(::)?(ActiveRecord::Base|\w*Record)\b/m.test(text),
    pasted: [".rb", /^[ \t]*(ActiveRecord::Schema\b|class\s+[\w:]+\s*<\s*[\w:]+)/m],
    run: async (files, name, options) => (await import("./rails")).importRails(files, name, options),
  },
  {
    kind: "models",
    reads: /\.m?ts$|\.sql$|(^|\/)layout\.json$/i,
    isShownBy: ({ text }) => MODEL_FILE.test(text),
    holdsModels: () => true,
    pasted: [".ts", MODEL_FILE],
    run: async (files, name, { dialect, target }) => {
      const { design, skipped } = (await import("./models")).importModels(files, name);
      return {
        design: (await import("../schema/conversion")).takeDialect(design, dialect ?? target ?? "postgres"),
        skipped,
      };
    },
  },
  {
    kind: "prisma",
    reads: /\.prisma$|(^|\/)migration\.sql$/i,
    isShownBy: ({ path }) => path.endsWith(".prisma"),
    pasted: [".prisma", /^[ \t]*(model|datasource|generator)\s+\w+\s*\{/m],
    run: async (...given) => (await import("./prisma")).importPrisma(...given),
  },
  {
    kind: "drizzle",
    reads: /\.[cm]?[jt]s$|(^|\/)(modelwright|package|meta\/_journal)\.json$|\.sql$/i,
    isShownBy: ({ text }) =>
      DRIZZLE.test(text) && /\b(pg|mysql|sqlite)(Table|Schema|Enum)|\b(snake|camel)Case\.(table|schema)\b/.test(text),
    holdsModels: ({ path }) => /(^|\/)modelwright\.json$/.test(path),
    pasted: [".ts", DRIZZLE],
    run: async (...given) => (await import("./drizzle")).importDrizzle(...given),
  },
  {
    kind: "dbml",
    reads: /\.dbml$/i,
    isShownBy: () => true,
    pasted: [".dbml", /^[ \t]*(table|project)\s+[\w"][^\n;(]*\{/im],
    run: async (...given) => (await import("./dbml")).importDbml(...given),
  },
  {
    kind: "sql",
    reads: /\.(p|pg)?sql$|\.ddl$/i,
    isShownBy: () => true,
    pasted: [".sql", /^/],
    run: async (...given) => (await import("./sql")).importSql(...given),
  },
];

export const DESIGN_KIND: FileKind = {
  kind: "design",
  reads: /\.json$/i,
  isShownBy: ({ text }) => /"format"\s*:\s*\d/.test(text) && /"models"\s*:/.test(text),
  holdsModels: () => true,
  pasted: [".json", /^\s*\{/],
  run: async ([file], name) => {
    const design = parseDesign(file?.text ?? "", file?.path);
    checkTableCount(name, design.models.filter(({ parentId }) => parentId === undefined).length);
    return { design, skipped: [] };
  },
};

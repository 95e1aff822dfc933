import type { Gap } from "../../design/design";
import type { QualifiedName } from "../../schema/schema";
import type { SourceFile } from "../imported";

/** What DBML files declare. Names are cut to PostgreSQL's length, and none has been looked up yet. */
export interface Document {
  tables: TableBlock[];
  partials: TableBlock[];
  enums: EnumBlock[];
  references: Reference[];
  /** Other names of tables. */
  aliases: Map<string, QualifiedName>;
  dialect?: { name: string; place: Place };
  gaps: Gap[];
}

export interface Place {
  file: SourceFile;
  line: number;
  /** Counted in characters. */
  start: number;
}

export interface TableBlock extends QualifiedName {
  place: Place;
  /** In the order of their lines. */
  members: (ColumnLine | { partial: string; place: Place })[];
  indexes: IndexLine[];
  checks: Check[];
  note?: string;
}

export interface ColumnLine {
  place: Place;
  name: string;
  type: { schema?: string; written: string };
  pk?: boolean;
  unique?: boolean;
  notNull?: boolean;
  increment?: boolean;
  /** As SQL. */
  default?: string;
  note?: string;
  checks?: Check[];
  references?: { operator: string; other: End }[];
}

export interface IndexLine {
  place: Place;
  keys: (({ column: string } | { expression: string }) & { descending?: true })[];
  pk?: boolean;
  unique?: boolean;
  name?: string;
  type?: string;
  note?: string;
}

export interface Check {
  name?: string;
  expression: string;
}

export interface EnumBlock extends QualifiedName {
  place: Place;
  labels: string[];
}

export interface Reference {
  place: Place;
  name?: string;
  ends: [End, End];
  /** `>`, `<`, `-` or `<>`. */
  operator: string;
  onDelete?: string;
  onUpdate?: string;
  inactive?: boolean;
}

export interface End {
  /** Left out for a column of the same table. */
  table?: QualifiedName;
  columns: string[];
}

export function gapAt({ file, line, start }: Place, reason: string): Gap {
  const [text = ""] = file.text.slice(start, start + 100).split("\n");
  return { file: file.path, line, text: text.trim(), reason };
}

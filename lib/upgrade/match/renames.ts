import type { QualifiedName } from "../../schema/schema";

export interface ObjectRename {
  from: QualifiedName;
  to: QualifiedName;
}

export interface MemberRename {
  /** The table or enum, by the name that it has in the database. */
  owner: QualifiedName;
  from: string;
  to: string;
}

/** What has another name in the design than in the database. All else is matched by its name. */
export interface Renames {
  tables: ObjectRename[];
  enums: ObjectRename[];
  columns: MemberRename[];
  labels: MemberRename[];
}

export function noRenames(): Renames {
  return { tables: [], enums: [], columns: [], labels: [] };
}

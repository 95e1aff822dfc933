/**
 * No value is cut without an error, and a 0 in a column that starts to count stays 0. Zero dates are let through, since
 * a table that has one as a default could otherwise not be altered. No mode that changes how SQL is read is in it.
 */
export const OUR_MODE = "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO'";

/** What a plan has to know of the server and the connection. */
export interface ServerFacts {
  isMariadb: boolean;
  /** The database's own, and the server's usual engine. A plan without a server has neither. */
  collation?: string;
  engine?: string;
  /** By character set. */
  defaultCollations: ReadonlyMap<string, string>;
  /** The user that is connected, as a DEFINER names it. */
  user?: string;
  maySetDefiner: boolean;
  hasBinaryLog: boolean;
  /** As on Windows and Azure. */
  lowersTableNames?: boolean;
  /** From 8.4 on, MySQL lets a new foreign key point only at a unique key. */
  needsUniqueTargets: boolean;
  /** The one that apps get, for the triggers and routines that are made. */
  sqlMode: string;
}

export const NO_SERVER: ServerFacts = {
  isMariadb: false,
  defaultCollations: new Map(),
  maySetDefiner: false,
  hasBinaryLog: true,
  needsUniqueTargets: false,
  sqlMode:
    "ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION",
};

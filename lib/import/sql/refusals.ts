import { ModelwrightError } from "../../design/error";
import { checkTableCount } from "../limits";
import type { Script } from "./statements";

const DIALECTS: [name: string, signs: RegExp, flag?: string][] = [
  ["MySQL or MariaDB", /`|\bauto_increment\b|\bengine\s*=|\bunsigned\b/i, "mysql"],
  ["SQL Server", /\[\w+\]|\bidentity\s*\(\d|\bnvarchar\b|^go$/im],
  ["SQLite", /\bautoincrement\b|\bwithout\s+rowid\b/i, "sqlite"],
  ["Oracle", /\bvarchar2\b/i],
];

/** Throws if the script is not worth replaying: it is another database's, or no SQL at all, or too large. */
export function refuseUnfit({ statements, unreadable }: Script): void {
  const tables = statements.filter(({ kind }) => kind === "CreateStmt").length;
  checkTableCount("The SQL", tables);
  const lostTables = unreadable.filter(({ sql }) => /\bcreate\s+table\b/i.test(sql));
  for (const [dialect, signs, flag] of DIALECTS) {
    const foreign = lostTables.filter(({ sql }) => signs.test(sql));
    if (foreign[0] && foreign.length > tables) {
      const rest = flag
        ? `it was read as PostgreSQL's. Name its dialect with --dialect ${flag}.`
        : "Modelwright reads the SQL of PostgreSQL, MySQL and SQLite. Convert it first, or move the database to one of those and import that.";
      throw new ModelwrightError(
        `${foreign[0].file} is written for ${dialect} (see line ${foreign[0].line}), and ${rest}`,
      );
    }
  }
  const [first] = unreadable;
  if (first && statements.length === 0)
    throw new ModelwrightError(
      `No statement in ${first.file} could be read as SQL. Line ${first.line}: ${first.reason}`,
    );
}

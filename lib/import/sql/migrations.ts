import type { Gap } from "../../design/design";
import type { SourceFile } from "../imported";
import { unreadFiles } from "../unread";

/** What migration tools call the dump that they keep beside the migrations. */
const DUMP = /(^|\/)(structure|schema)\.sql$/i;
const IN_MIGRATIONS = /(^|\/)migrat(e|ions?)\//i;
/** golang-migrate's and sqlx's `1_x.down.sql`, Diesel's `down.sql`, Flyway's `U1__x.sql`, Sqitch's `revert/`. */
const UNDOES = /(^|[/._-])(down|undo|rollback)\.sql$|(^|\/)U[\d._]+__[^/]*$|(^|\/)(revert|verify)\//i;
/** goose, sql-migrate, dbmate, tern, Play and MyBatis keep both directions in one file. */
const DOWN_SECTION =
  /^(--\s*(\+goose down|\+migrate down|migrate:down|\/\/@undo)|---- create above \/ drop below ----|(--|#)[ -]*!downs)/im;

/** The scripts that build the schema, in the order in which they run, without what undoes them. */
export function scriptsInOrder(files: SourceFile[]): { scripts: SourceFile[]; unread: Gap[] } {
  const forward = files.length === 1 ? files : files.filter(({ path }) => !UNDOES.test(path));
  const dumps = forward.filter(({ path }) => DUMP.test(path) && !IN_MIGRATIONS.test(path));
  const hasBoth = dumps.length === 1 && forward.some(({ path }) => IN_MIGRATIONS.test(path));
  const dump =
    hasBoth && /^-- (PostgreSQL database dump|MySQL dump|MariaDB dump|Name: .*; Type: )/m.test(dumps[0]?.text ?? "");
  const scripts = (dump ? dumps : forward)
    .map(({ path, text }) => ({ path, text: text.slice(0, DOWN_SECTION.exec(text)?.index), key: sortKey(path) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ path, text }) => ({ path, text }));
  const undoing = files.length === 1 ? [] : files.filter(({ path }) => UNDOES.test(path));
  const replaced = dump ? forward.filter((file) => file !== dumps[0]) : [];
  const unread = [
    ...unreadFiles(undoing, "going by the name, such a script undoes or verifies a migration"),
    ...unreadFiles(replaced, `the tables come from the dump ${dumps[0]?.path}`),
  ];
  return { scripts, unread };
}

/** Numbers compare as numbers. Flyway's V1 comes before V1.1, whatever their folders, and its repeatable scripts come last. */
function sortKey(path: string): string {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const version = /^V([\d._]+)__/.exec(name)?.[1];
  const key = version?.replaceAll("_", ".") ?? (name.startsWith("R__") ? `\uffff${name}` : path.toLowerCase());
  return key.replace(/\d+/g, (digits) => digits.padStart(24, "0"));
}

import { posix } from "node:path";
import type { Dialect } from "../../design/dialect";
import type { SourceFile } from "../imported";

const JOURNAL = /(^|\/)meta\/_journal\.json$/;

/** From 1.0 on there is no journal, and each migration has a folder. */
const IN_ITS_FOLDER = /(^|\/)\d{14}_[^/]*\/migration\.sql$/;

/** The scripts that drizzle-kit runs. Of several projects in one folder, that with the most. */
export function migrationsAmong(files: SourceFile[], dialect: Dialect): SourceFile[] {
  const named = {
    postgres: /"dialect":\s*"(pg|postgresql)"/,
    sqlite: /"dialect":\s*"(sqlite|turso)"/,
    mysql: /"dialect":\s*"mysql"/,
  };
  const journals = files.filter(({ path, text }) => JOURNAL.test(path) && named[dialect].test(text));
  const projects = journals.map((journal) => {
    const paths = new Set(
      Array.from(journal.text.matchAll(/"tag":\s*"([^"]+)"/g), ([, tag]) =>
        posix.join(journal.path, "../..", `${tag}.sql`),
      ),
    );
    return files.filter(({ path }) => paths.has(path));
  });
  const scripts = files.filter(({ path }) => IN_ITS_FOLDER.test(path));
  const homeOf = ({ path }: SourceFile): string => posix.join(path, "../..");
  for (const home of new Set(scripts.map(homeOf))) projects.push(scripts.filter((script) => homeOf(script) === home));
  return projects.sort((one, other) => other.length - one.length)[0] ?? [];
}

import { posix } from "node:path";
import type { SourceFile } from "../imported";

const JOURNAL = /(^|\/)meta\/_journal\.json$/;

/** The scripts that drizzle-kit's journal lists. Of several projects in one folder, that with the most. */
export function migrationsAmong(files: SourceFile[]): SourceFile[] {
  const journals = files.filter(({ path, text }) => JOURNAL.test(path) && /"dialect":\s*"(pg|postgresql)"/.test(text));
  const projects = journals.map((journal) => {
    const paths = new Set(
      Array.from(journal.text.matchAll(/"tag":\s*"([^"]+)"/g), ([, tag]) =>
        posix.join(journal.path, "../..", `${tag}.sql`),
      ),
    );
    return files.filter(({ path }) => paths.has(path));
  });
  return projects.sort((one, other) => other.length - one.length)[0] ?? [];
}

import type { Dialect } from "../../design/dialect";
import type { SourceFile } from "../imported";

const ADAPTERS: [Dialect, RegExp][] = [
  ["mysql", /mysql|trilogy/],
  ["sqlite", /sqlite|litedb|libsql/],
  ["postgres", /postg/],
];

/** What only that adapter writes in a schema.rb. */
const IN_DUMPS: [Dialect, RegExp][] = [
  ["postgres", /^[ \t]*(enable_extension|create_enum)\b/m],
  ["mysql", /^[ \t]*create_table\b.*(\bcharset: |\bENGINE=)/m],
  ["sqlite", /^[ \t]*create_virtual_table\b/m],
];

/** The database that an app is made for, by its schema.rb or else its database.yml. Of several adapters, production's counts. */
export function adapterOf(files: readonly SourceFile[]): Dialect | undefined {
  const dumps = files.filter(({ path, text }) => /\.rb$/i.test(path) && text.includes("ActiveRecord::Schema"));
  const shown = IN_DUMPS.find(([, sign]) => dumps.some(({ text }) => sign.test(text)));
  const settings = files.find(({ path }) => /database\.yml$/i.test(path))?.text ?? "";
  const production = /^production:.*(\r?\n([ \t#].*)?)*/m.exec(settings)?.[0] ?? "";
  const [, adapter = ""] = /^[ \t]*adapter:(.*)/m.exec(`${production}\n${settings}`) ?? [];
  return (shown ?? ADAPTERS.find(([, name]) => name.test(adapter)))?.[0];
}

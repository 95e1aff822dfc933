import type { Design, Gap } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { designOf } from "../../database/design";
import { adoptionsOf, adoptRuleNames } from "../../implicit";
import type { Imported, ImportOptions } from "../../imported";
import { importSql } from "../../sql";
import { attempt, type Report } from "../report";
import type { App } from "../ruby/app";
import { type Call, CallReader } from "../ruby/calls";
import { parseRuby, type RubySource, requireValid } from "../ruby/parse";
import type { CallNode, RubyFile } from "../ruby/syntax";
import { entriesOf, isTruthy, textOf } from "../ruby/value";
import type { Conventions } from "../tables/column-type";
import { AdapterSchema } from "./adapter-schema";
import { AsWritten } from "./as-written";
import { SchemaScript, type Statement } from "./script";

const UNCHECKED =
  "This is imported as written, unchecked: it needs a function that the dump has not defined by here, such as an extension's.";

/** The `ActiveRecord::Schema.define` of a file. */
export function schemaDefinitionOf(file: RubyFile): CallNode | undefined {
  return file.calls.find(({ name, receiver }) => {
    const subject = receiver?.kind === "call" ? receiver.receiver : receiver;
    return name === "define" && subject?.kind === "constant" && subject.path.endsWith("ActiveRecord::Schema");
  });
}

/** Imports the SQL that Rails would run for a schema.rb, and tells what was skipped by the lines of the Ruby. */
export async function importSchemaRb(
  file: RubyFile,
  laterParts: readonly RubySource[],
  app: App,
  name: string,
  options: ImportOptions,
): Promise<Imported> {
  const calls = declarationsIn(file, app);
  const { dialect, inflector, report } = app;
  const conventions = conventionsOf(file, calls, app);
  const script =
    dialect === "postgres"
      ? new SchemaScript(conventions, inflector, report)
      : new AdapterSchema({ ...conventions, dialect }, inflector, report);
  for (const call of calls) script.read(call);
  for (const [done, source] of laterParts.entries()) {
    options.onProgress?.({ stage: `Reading the parts of ${file.path}`, count: { done, total: laterParts.length } });
    for (const call of (await parseRuby([source])).flatMap((part) => declarationsIn(part, app))) script.read(call);
  }
  if (("schema" in script ? script.schema.tables : script.statements).length === 0)
    throw new ModelwrightError(`${file.path} declares no tables. Run the app's migrations, then import again.`);
  if (!("schema" in script))
    return importStatements(script.statements, file.path, report, name, { ...options, dialect });
  const design = designOf(script.schema, name, options.onProgress);
  adoptUnsaid(design);
  return { design, skipped: [...design.gaps] };
}

/** A dump writes `char` as a string, and leaves out a name that looks made up, whatever it was made from. */
function adoptUnsaid(design: Design): void {
  // When Rails 6.1 copies a table of SQLite, as to add a foreign key, the key loses AUTOINCREMENT and a bigint becomes an integer.
  const adopt = design.dialect === "sqlite" ? adoptionsOf(design, "counter", "bigint") : adoptionsOf(design, "padding");
  if (Object.keys(adopt).length > 0) design.adopt = adopt;
  adoptRuleNames(design, (rule) => /^(fk|chk|excl|uniq)_rails_[0-9a-f]{10}$/.test(rule));
}

async function importStatements(
  statements: readonly Statement[],
  path: string,
  report: Report,
  name: string,
  options: ImportOptions,
): Promise<Imported> {
  // The closing semicolon has its own line, since the SQL of a view or function may end in a comment.
  const text = statements.map(({ sql }) => `${sql}\n;\n`).join("");
  const { design, skipped } = await importSql([{ path: `${path}.sql`, text }], name, options);
  // Ruby has no words for the details.
  delete design.exact;
  const byLine = statements.flatMap((statement) =>
    Array<Statement>(statement.sql.split("\n").length + 1).fill(statement),
  );
  const statementOf = ({ line = 0 }: Gap): Statement | undefined => byLine[line - 1];
  const asWritten = new AsWritten(design);
  const mended = new Set<Gap>();
  for (const gap of design.gaps) {
    const { written, sql = "", site } = statementOf(gap) ?? {};
    if (!written || !site) continue;
    attempt(report, site, () => {
      if (!asWritten.add(written, sql, gap.reason)) return;
      mended.add(gap);
      report.skip(site, UNCHECKED);
    });
  }
  adoptUnsaid(design);
  const inRuby = (gaps: Gap[]): Gap[] =>
    gaps.filter((gap) => !mended.has(gap)).map((gap) => ({ ...gap, file: path, ...statementOf(gap)?.site }));
  return { design: { ...design, gaps: inRuby(design.gaps) }, skipped: inRuby(skipped) };
}

function declarationsIn(file: RubyFile, { program, inflector, report }: App): Call[] {
  requireValid(file);
  const block = schemaDefinitionOf(file)?.block;
  if (!block) return [];
  const onForeign = (node: CallNode): void => {
    // An upgrade leaves alone a trigger that the design does not list.
    if (node.site.text.startsWith("create_trigger"))
      report.skip(
        node.site,
        "This trigger is left out, since the hairtrigger gem builds its SQL. Import db/structure.sql or the database to have it.",
      );
    else report.gap(node.site, "What this does is known only when Ruby runs.");
  };
  return new CallReader(program, inflector, { onForeign }).block(block);
}

/** A dump names its version of Rails only from 7.0 on. Older ones are told by what later versions stopped writing. */
function conventionsOf(file: RubyFile, calls: readonly Call[], app: App): Conventions {
  const definition = schemaDefinitionOf(file);
  const [version] = definition?.receiver?.kind === "call" ? definition.receiver.args : [];
  const isBefore42 =
    !version &&
    /version(:| =>) \d{14}/.test(definition?.site.text ?? "") &&
    calls.some(({ options }) => options.get("force")?.kind === "boolean" && isTruthy(options.get("force")));
  const namesBtree = (call: CallNode): boolean =>
    call.name.endsWith("index") && textOf(entriesOf(app.argumentsOf(call).at(-1)).get("using")) === "btree";
  const isBefore51 = isBefore42 || (!version && file.calls.some(namesBtree));
  return {
    dialect: app.dialect,
    keyType: isBefore51 ? "integer" : "bigint",
    stringLimit: isBefore42 ? 255 : undefined,
    datetimeType: textOf(app.setting("datetime_type")) === "timestamptz" ? "timestamptz" : "timestamp",
    datetimePrecision: version?.kind === "value" && Number(textOf(version.value)) >= 7 ? 6 : undefined,
    takesJsonText: isBefore42,
    computesOnRead: version?.kind === "value" && Number(textOf(version.value)) >= 8.1,
    indexesReferences: true,
    requiresTimestamps: true,
  };
}

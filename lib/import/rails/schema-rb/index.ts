import type { Gap } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import type { Imported } from "../../imported";
import { importSql } from "../../sql";
import type { App } from "../ruby/app";
import { type Call, CallReader } from "../ruby/calls";
import type { CallNode, RubyFile } from "../ruby/syntax";
import { isTruthy, textOf } from "../ruby/value";
import type { Conventions } from "../tables/column-type";
import { SchemaScript, type Statement } from "./script";

/** The `ActiveRecord::Schema.define` of a file. */
export function schemaDefinitionOf(file: RubyFile): CallNode | undefined {
  return file.calls.find(({ name, receiver }) => {
    const subject = receiver?.kind === "call" ? receiver.receiver : receiver;
    return name === "define" && subject?.kind === "constant" && subject.path.endsWith("ActiveRecord::Schema");
  });
}

/** Imports the SQL that Rails would run for a schema.rb, and tells what was skipped by the lines of the Ruby. */
export async function importSchemaRb(file: RubyFile, app: App, name: string): Promise<Imported> {
  const definition = schemaDefinitionOf(file);
  const calls = definition?.block ? new CallReader(app.program, app.inflector).block(definition.block) : [];
  const script = new SchemaScript(conventionsOf(definition, calls, app), app.inflector, app.report);
  for (const call of calls) script.read(call);
  if (script.statements.length === 0)
    throw new ModelwrightError(`${file.path} declares no tables. Run the app's migrations, then import again.`);

  // The closing semicolon has its own line, since the SQL of a view or function may end in a comment.
  const text = script.statements.map(({ sql }) => `${sql}\n;\n`).join("");
  const { design, skipped } = await importSql([{ path: `${file.path}.sql`, text }], name);
  const byLine = script.statements.flatMap((statement) =>
    Array<Statement>(statement.sql.split("\n").length + 1).fill(statement),
  );
  const inRuby = (gap: Gap): Gap => ({ ...gap, file: file.path, ...byLine[(gap.line ?? 0) - 1]?.site });
  return { design: { ...design, gaps: design.gaps.map(inRuby) }, skipped: skipped.map(inRuby) };
}

/** A dump names its version of Rails only from 7.0 on. Older ones are told by what later versions stopped writing. */
function conventionsOf(definition: CallNode | undefined, calls: readonly Call[], app: App): Conventions {
  const [version] = definition?.receiver?.kind === "call" ? definition.receiver.args : [];
  const isBefore42 =
    !version &&
    /version(:| =>) \d{14}/.test(definition?.site.text ?? "") &&
    calls.some(({ options }) => options.get("force")?.kind === "boolean" && isTruthy(options.get("force")));
  const namesBtree = (call: Call): boolean => textOf(call.options.get("using")) === "btree";
  const isBefore51 =
    isBefore42 || (!version && calls.some((call) => namesBtree(call) || call.inside().some(namesBtree)));
  return {
    keyType: isBefore51 ? "integer" : "bigint",
    stringLimit: isBefore42 ? 255 : undefined,
    datetimeType: textOf(app.setting("datetime_type")) === "timestamptz" ? "timestamptz" : "timestamp",
    datetimePrecision: version?.kind === "value" && Number(textOf(version.value)) >= 7 ? 6 : undefined,
    indexesReferences: true,
    requiresTimestamps: true,
  };
}

import { ModelwrightError } from "../../design/error";
import type { Imported, ImportOptions, SourceFile } from "../imported";
import { importSql } from "../sql";
import { adapterOf } from "./adapter";
import { designOfModels } from "./mini-record";
import { ModelClasses } from "./models/classes";
import { FIELD_WORDS } from "./models/vocabulary";
import { overlayModels } from "./overlay";
import { App } from "./ruby/app";
import { parseRuby, requireValid } from "./ruby/parse";
import type { RubyFile } from "./ruby/syntax";
import { textOf } from "./ruby/value";
import { importSchemaRb, schemaDefinitionOf } from "./schema-rb";
import { depthOf, type Sources, sortSources } from "./sources";

/**
 * Imports a Rails app, or models that hold their own schema as in mini_record. Ruby is parsed, never run.
 * With a schema.rb or structure.sql among the files, that alone decides the tables.
 */
export async function importRails(
  files: readonly SourceFile[],
  name: string,
  options: ImportOptions = {},
): Promise<Imported> {
  const sources = sortSources(files);
  const target = options.target ?? adapterOf(files);
  const app = new App(await parseRuby(sources.ruby, options.onProgress), options.dialect ?? target);
  const physical = await importPhysical(sources, app, name, { ...options, target });
  options.onProgress?.({ stage: "Reading the models" });
  if (physical) overlayModels(physical.design, app);
  const { design, skipped } = physical ?? importModels(sources, app, name);
  for (const { error } of app.program.files) {
    if (error)
      app.report[physical ? "skip" : "gap"](
        error.site,
        `This cannot be read as Ruby (${error.message}), so part of the file may be missed.`,
      );
  }
  design.gaps.push(...app.report.gaps());
  return { design, skipped: [...skipped, ...app.report.skipped()] };
}

/** An app may have several dumps: one for each database, or a stale one in the other format. */
async function importPhysical(
  { structures, laterParts }: Sources,
  app: App,
  name: string,
  options: ImportOptions,
): Promise<Imported | undefined> {
  const rank = ({ path }: { path: string }): number =>
    depthOf(path) * 2 + Number(!/(^|\/)(schema\.rb|structure\.sql)$/i.test(path));
  const schemas = app.program.files.filter(schemaDefinitionOf);
  const prefersSql = textOf(app.setting("schema_format")) === "sql";
  const dumps: (RubyFile | SourceFile)[] = prefersSql ? [...structures, ...schemas] : [...schemas, ...structures];
  const [dump, ...others] = dumps.toSorted((a, b) => rank(a) - rank(b));
  if (!dump) return undefined;
  for (const { path } of others)
    app.report.skip(
      { file: path, text: path },
      `The tables come from ${dump.path}. To import this one's, give it alone with the models.`,
    );
  if ("text" in dump) return importSql([dump], name, options);
  return importSchemaRb(
    dump,
    laterParts.filter(({ path }) => path === dump.path),
    app,
    name,
    options,
  );
}

function importModels({ hasMigrations }: Sources, app: App, name: string): Imported {
  const classes = new ModelClasses(app);
  const modelFiles = new Set(classes.all.map(({ site }) => site.file));
  for (const file of app.program.files) if (modelFiles.size === 0 || modelFiles.has(file.path)) requireValid(file);
  if (classes.all.every(({ isAbstract }) => isAbstract)) {
    throw new ModelwrightError(
      "These Ruby files hold no schema and no ActiveRecord model. Give an app's folder with its db/schema.rb or db/structure.sql, or models with mini_record's fields.",
    );
  }
  const hasFields = classes.all.some(({ calls }) =>
    calls.some((call) => FIELD_WORDS.has(call.name) || call.name === "schema"),
  );
  const advice = "Run `bin/rails db:schema:dump`, and import db/schema.rb with the models.";
  if (!hasFields && hasMigrations)
    throw new ModelwrightError(`This app has migrations, but no db/schema.rb or db/structure.sql. ${advice}`);
  if (!hasFields && modelFiles.size > 1)
    app.report.gap(
      { text: "db/schema.rb" },
      `No schema was given and no model declares a field, so the tables have only their keys. ${advice}`,
    );
  return { design: designOfModels(classes, app, name), skipped: [] };
}

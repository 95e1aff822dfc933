import type { Design } from "../../design/design";
import { DIALECTS } from "../../design/dialect";
import { updateAssociation } from "../../design/edit/associations";
import { updateField } from "../../design/edit/fields";
import { updateModel } from "../../design/edit/models";
import { unusedMemberName, unusedModelName } from "../../design/edit/names";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { columnNameOf, cutName, MAX_NAME_BYTES, tableNameOf } from "../../design/naming";
import type { Place } from "../../design/place";
import { type Fix, type Report, repeats } from "./report";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** The words that can name a table or column only in quotes. */
const RESERVED_IN_SQL = words(
  `all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation column
  concurrently constraint create cross current_date current_role current_time current_timestamp current_user default
  deferrable desc distinct do else end except false fetch for foreign freeze from full grant group having ilike in initially
  inner intersect into is isnull join lateral leading left like limit localtime localtimestamp natural not notnull null offset
  on only or order outer overlaps placing primary references returning right select session_user similar some symmetric table
  tablesample then to trailing true union unique user using variadic verbose when where window with`,
);
const SYSTEM_COLUMNS = words("tableoid xmin cmin xmax cmax ctid");
const GLOBAL_CLASSES = words(
  "Array BigInt Boolean Date Error Function JSON Map Number Object Promise Record RegExp Set String Symbol",
);
const RECORD_METHODS = words(
  "constructor assign becomes changes destroy errors reload save then toJSON toString update validate valueOf",
);

export function checkNames(report: Report): void {
  const { models } = report.design;
  for (const twins of repeats(models, ({ name }) => name)) {
    const [model] = report.newestFirst(...twins, ({ id }) => id);
    report.error(
      { modelId: model.id },
      `Two models are named ${model.name}. Rename one.`,
      renameModel(report.design, model, model.name),
    );
  }
  for (const model of models) {
    checkModelName(report, model);
    checkMemberNames(report, model);
  }
}

/** For a name that goes into the database as it is given. `what` starts the sentence. */
export function checkGivenName(report: Report, place: Place, what: string, name: string | undefined): void {
  if (name === undefined) return;
  const { dialect } = report.design;
  if (name === "") report.error(place, `${what} has no name.`);
  else if (dialect) {
    const { label, longestName } = DIALECTS[dialect];
    if ([...name].length > longestName)
      report.error(
        place,
        `${what} has a name of more than ${longestName} characters, which ${label} refuses. Shorten it.`,
      );
  } else if (cutName(name) !== name)
    report.warn(
      place,
      `${what} has a name of more than ${MAX_NAME_BYTES} bytes, which the database cuts to ${cutName(name)}.`,
    );
}

function checkModelName(report: Report, model: Model): void {
  const place = { modelId: model.id };
  if (model.name.trim() === "") report.error(place, "A model has no name.");
  if (GLOBAL_CLASSES.has(model.name))
    report.warn(
      place,
      `${model.name} is a name that TypeScript itself uses, so exported code has to call the class something else.`,
      renameModel(report.design, model, `${model.name}Entry`),
    );
  if (report.compiled.lineage.baseOf(model) !== model) return;
  checkGivenName(report, place, `The table of ${model.name}`, model.table);
  checkGivenName(report, place, `The schema of ${model.name}`, model.schema);
  if (model.table !== undefined && !report.design.dialect && RESERVED_IN_SQL.has(tableNameOf(model))) {
    report.warn(
      place,
      `The table name ${model.table} is a reserved word in SQL, so hand-written queries have to quote it.`,
      {
        label: "Use the default table name",
        edit: (design) => updateModel(design, model.id, { table: undefined }),
      },
    );
  }
}

function checkMemberNames(report: Report, model: Model): void {
  const rename = (id: string, stem: string): Fix => ({
    label: "Rename it",
    edit(design) {
      const changes = { name: unusedMemberName(design, model.id, stem) };
      return updateAssociation(updateField(design, model.id, id, changes), model.id, id, changes);
    },
  });
  const prefixed = (name: string): string => `${underscore(model.name)}_${name}`;
  for (const field of model.fields) {
    if (field.virtual) continue;
    const place = { modelId: model.id, memberId: field.id };
    const column = columnNameOf(field);
    const fix = (): Fix | undefined =>
      field.column === undefined ? rename(field.id, prefixed(field.name)) : undefined;
    if (field.name !== "")
      checkGivenName(report, place, `The column of ${model.name}.${field.name}`, field.column ?? field.name);
    if (report.design.dialect) continue;
    if (SYSTEM_COLUMNS.has(column))
      report.error(place, `${model.name}.${field.name}: PostgreSQL keeps the column name ${column} for itself.`, fix());
    if (RESERVED_IN_SQL.has(column))
      report.warn(
        place,
        `${model.name}.${field.name}: ${column} is a reserved word in SQL, so hand-written queries have to quote it.`,
        fix(),
      );
  }

  const own = [...model.fields, ...model.associations];
  for (const { id, name } of own) {
    if (name === "")
      report.error({ modelId: model.id, memberId: id }, `A field or association of ${model.name} has no name.`);
    if (RECORD_METHODS.has(name)) {
      const message = `${model.name}.${name} has a name that every exported class uses, so the code has to call it something else.`;
      report.warn({ modelId: model.id, memberId: id }, message, rename(id, prefixed(name)));
    }
  }
  const inherited = report.compiled.lineage
    .ancestorsOf(model)
    .flatMap((ancestor) => [...ancestor.fields, ...ancestor.associations]);
  for (const twins of repeats([...inherited, ...own], ({ name }) => name)) {
    if (!own.includes(twins[0])) continue;
    const [member, first] = own.includes(twins[1]) ? report.newestFirst(...twins, ({ id }) => id) : twins;
    const areFields = "type" in member && "type" in first;
    const message = own.includes(first)
      ? `${model.name} has two ${areFields ? "fields" : "members"} named ${member.name}. Rename one.`
      : `${model.name}.${member.name} has the name of one that it inherits. Rename or delete it.`;
    report.add(
      areFields ? "error" : "warning",
      { modelId: model.id, memberId: member.id },
      message,
      rename(member.id, member.name),
    );
  }
}

function renameModel(design: Design, model: Model, stem: string): Fix {
  const name = unusedModelName(design, stem);
  return { label: `Rename it ${name}`, edit: (current) => updateModel(current, model.id, { name }) };
}

import type { Design } from "../../design/design";
import { unusedModelName } from "../../design/edit/names";
import type { Model } from "../../design/model";
import { tableNameOf } from "../../design/naming";
import { displayName } from "../../schema/schema";
import { addAssociations } from "./associations";
import { Links } from "./associations/links";
import { addBehaviour } from "./behaviour";
import { ModelClasses } from "./models/classes";
import { declarationsByMember } from "./models/declarations";
import { addRelatives, emptyModel, type Family, familiesOf, type ModelsByClass, placeInTable } from "./models/families";
import { reportUnread } from "./models/unread";
import { ASSOCIATION_WORDS, FIELD_WORDS } from "./models/vocabulary";
import type { App } from "./ruby/app";

/** Lays an app's classes over the design of its physical schema: their names, families, associations and behaviour. No table changes. */
export function overlayModels(design: Design, app: App): void {
  const byTable = new Map(design.models.map((model) => [tableOf(model), model]));
  const classes = new ModelClasses(app, new Set(byTable.keys()));
  const typeField = (table: string, column?: string): string | undefined =>
    byTable.get(table)?.fields.find((field) => field.name === column)?.id;
  const familiesNow = (): Family[] =>
    familiesOf(classes.all, (table, column) => typeField(table, column) !== undefined);
  const declarations = new Map(familiesNow().flatMap((family) => [...declarationsByMember(family, classes, app)]));

  // Associations may have named further classes, which live in gems.
  const families = familiesNow();
  const models: ModelsByClass = new Map();
  for (const family of families) {
    const { table, base, subclasses } = family;
    const model = byTable.get(table);
    if (!model) {
      reportMissingTable(family, design, app);
      continue;
    }
    const { name, storedAs } = emptyModel(base);
    Object.assign(model, { name }, storedAs && { storedAs });
    placeInTable(model, table);
    if (subclasses.length > 0) model.typeColumn = { columnId: typeField(table, base.typeColumn), index: false };
    // The class says how it reads other tables, in place of a guess for each foreign key.
    if (base.calls.length > 0)
      model.associations = model.associations.filter((association) => !("inverseId" in association));
    design.models.push(...addRelatives(family, model, models, app.report));
    const field = base.calls.find((call) => FIELD_WORDS.has(call.name));
    if (field)
      app.report.skip(field.site, `The fields of ${base.name} are not read, since the schema file decides the tables.`);
  }
  freeNames(design, new Set(models.values()));
  const [links, declared] = [new Links(design), { declarations, classes, models }];
  addBehaviour(links, families, declared, addAssociations(links, declared, app), app);
  reportUnread(ASSOCIATION_WORDS, families, app, "skip");
}

function tableOf(model: Model): string {
  return displayName({ schema: model.schema ?? "public", name: tableNameOf(model) });
}

function reportMissingTable({ table, base }: Family, { definitions }: Design, { report }: App): void {
  const isView = definitions.some(({ kind, name }) => /view/i.test(kind) && name === table);
  const cause = isView ? `${table} is a view` : `the schema has no table ${table}`;
  report.skip(base.site, `${base.name} is left out, since ${cause}.`);
}

/** A table without a class was named after itself, and a class may have that name. */
function freeNames(design: Design, withClass: ReadonlySet<Model>): void {
  const taken = new Set([...withClass].map(({ name }) => name));
  for (const model of design.models.filter((other) => !withClass.has(other) && taken.has(other.name))) {
    const table = tableOf(model);
    model.name = unusedModelName(design, `${model.name}Row`);
    placeInTable(model, table);
  }
}

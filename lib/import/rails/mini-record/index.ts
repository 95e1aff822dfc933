import { type Design, emptyDesign } from "../../../design/design";
import { withDialect } from "../../../design/dialect";
import { bearingOn } from "../../../design/gap";
import { checkTableCount } from "../../limits";
import { addAssociations } from "../associations";
import { Links } from "../associations/links";
import { addBehaviour } from "../behaviour";
import type { ModelClass, ModelClasses } from "../models/classes";
import { declarationsByMember } from "../models/declarations";
import { addRelatives, emptyModel, familiesOf, placeInTable } from "../models/families";
import { reportUnread } from "../models/unread";
import { VOCABULARY } from "../models/vocabulary";
import type { App } from "../ruby/app";
import { textOf } from "../ruby/value";
import { qualifiedName } from "../tables/qualified-name";
import { addLinks, shareLinkColumns } from "./belongs-to";
import { TableDraft } from "./draft";
import { addFields, addFormerNames, addTypeColumn } from "./fields";
import { addChecks, addIndexes, releaseForeignKeys } from "./indexes";
import { addJoinTables } from "./join-tables";
import { finishKey, readKey, readTableOptions } from "./key";
import type { Context } from "./table";

/** Each step is done for all tables before the next, since an association needs the key of its target. */
const STEPS = [
  readKey,
  readTableOptions,
  shareLinkColumns,
  addFields,
  addTypeColumn,
  addLinks,
  finishKey,
  addIndexes,
  addChecks,
  releaseForeignKeys,
  addFormerNames,
];

/** The design of models that hold their own schema, as the mini_record gem has them. */
export function designOfModels(classes: ModelClasses, app: App, name: string): Design {
  const design = withDialect(emptyDesign(name), app.dialect);
  const context: Context = {
    app,
    design,
    classes,
    models: new Map(),
    tables: new Map(),
    readers: new Map(),
    made: new Set(),
  };
  const families = familiesOf(classes.all, () => true);
  checkTableCount("The Ruby", families.length);
  for (const family of families) {
    const base = emptyModel(family.base);
    placeInTable(base, family.table);
    design.models.push(base, ...addRelatives(family, base, context.models, app.report));
    context.tables.set(family.table, {
      draft: new TableDraft(family, app.report, app.dialect),
      base,
      declarations: declarationsByMember(family, classes, app),
      key: [],
      columnIds: new Map(),
      fields: new Map(),
      implied: [],
    });
  }
  const tables = [...context.tables.values()];
  const declarations = new Map(tables.flatMap((table) => [...table.declarations]));
  for (const [member, list] of declarations) {
    for (const role of list.flatMap(({ options }) => textOf(options.get("as")) ?? []))
      context.readers.set(role, (context.readers.get(role) ?? new Set<ModelClass>()).add(member));
  }
  for (const step of STEPS)
    for (const [name, table] of context.tables)
      app.report.about(bearingOn("table", qualifiedName(name)), () => step(context, table));
  addJoinTables(context);

  const links = new Links(design);
  for (const { id } of design.models.flatMap((model) => model.associations)) links.named.add(id);
  const declared = { ...context, declarations };
  addBehaviour(links, families, declared, addAssociations(links, declared, app), app);
  reportUnread(VOCABULARY, families, app, "gap");
  return design;
}

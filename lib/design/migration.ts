import { applyChange, type Change } from "./change";
import { DESIGN_FORMAT, type Design } from "./design";
import { plural, underscore } from "./inflection";
import { Lineage } from "./lineage";
import type { Model } from "./model";
import { defaultTableName, derivedName } from "./naming";

/** Brings a design of any earlier format to the present one. It stands for the same database, and exports the same code. */
export function migrateDesign(design: Design): Design {
  if (design.format !== 1) return design;
  // Join tables, indexes and constraints are named after the tables, so they keep their names too.
  return withTables(design, DESIGN_FORMAT, (model) => model.table ?? format1TableName(model));
}

/** Applies a change that was made in an earlier `format`, with the meaning that it had there, to a migrated design. */
export function applyChangeOfFormat(format: Design["format"], design: Design, change: Change): Design {
  if (format === DESIGN_FORMAT) return applyChange(design, change);
  const earlier = withTables(design, format, (model) =>
    model.table === format1TableName(model) ? undefined : (model.table ?? defaultTableName(model.name)),
  );
  return migrateDesign(applyChange(earlier, change));
}

/** Format 1 named a table in plain English, where Rails has rules of its own: `staff` for `staffs`, `mediums` for `media`. */
function format1TableName({ name }: Model): string {
  return derivedName(plural(underscore(name)));
}

/** Sets the table of each model for which the two formats would choose different ones. */
function withTables(design: Design, format: Design["format"], tableOf: (model: Model) => string | undefined): Design {
  const lineage = new Lineage(design.models);
  const models = design.models.map((model) => {
    if (format1TableName(model) === defaultTableName(model.name) || lineage.baseOf(model) !== model) return model;
    const { table: _, ...rest } = model;
    const table = tableOf(model);
    return table === undefined ? rest : { ...rest, table };
  });
  return { ...design, format, models };
}

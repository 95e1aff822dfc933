import { rulesOf } from "../../../schema/rule";
import type { ShadowedTable } from "../../../schema/scaffolding";
import { qualifiedName, type Schema } from "../../../schema/schema";
import { isShadow, shadowTriggerName } from "../shadow-names";

/** Moves what a low-lock change of type has put up into `shadows`, so that nothing takes it for the user's own. */
export function withShadowsApart(schema: Schema): Schema {
  const shadows: ShadowedTable[] = [];
  const isOwn = (item: { name: string }): boolean => !isShadow(item);
  const marked = schema.definitions.filter(isShadow);
  const tables = schema.tables.map((table) => {
    if (table.columns.every(isOwn) && table.constraints.every(isOwn)) return table;
    const { columns, indexes, constraints } = table;
    const triggers = marked.filter(({ schema: home = "public", on }) => home === table.schema && on === table.name);
    const functions = marked.filter((one) => triggers.some(({ name }) => name === shadowTriggerName(one.name)));
    shadows.push({
      table: qualifiedName(table),
      columns: columns.filter(isShadow).map(({ name }) => name),
      rules: rulesOf(table).filter(isShadow),
      definitions: [...triggers, ...functions],
    });
    return {
      ...table,
      columns: columns.filter(isOwn),
      indexes: indexes.filter(isOwn),
      constraints: constraints.filter(isOwn),
    };
  });
  if (shadows.length === 0) return schema;
  const taken = new Set(shadows.flatMap(({ definitions }) => definitions));
  return { ...schema, tables, definitions: schema.definitions.filter((one) => !taken.has(one)), shadows };
}

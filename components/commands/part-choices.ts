import { Box, FileCode, Link2, List, ListOrdered, ShieldCheck, Table2, Tag, TextCursorInput } from "lucide-react";
import type { EditorState } from "@/components/editor/store";
import type { Choice } from "@/components/ui";
import { definitionKindWords } from "@/lib/design/definition";
import { shortType, typeLabel } from "@/lib/design/field-type";
import type { Place } from "@/lib/design/place";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { displayName, type Origin, qualifiedName } from "@/lib/schema/schema";

/** Each part of the design under its own name, and each table, column and rule under its name in SQL. */
export function partChoices({ design, reveal }: EditorState): Choice[] {
  const { models, enums, definitions } = design;
  const { schema, lineage, tableOf, columnOf } = cachedCompilation(design);
  let count = 0;
  const part = (label: string, icon: Choice["icon"], hint: string, place: Place, sqlName?: string): Choice => ({
    key: `part ${count++}`,
    label,
    icon,
    hint,
    alias: sqlName,
    choose: () => reveal(place),
  });
  const placeOf = (origin: Origin | undefined): Place => ({ modelId: origin?.modelId, memberId: origin?.memberId });
  const fieldIds = new Set(models.flatMap(({ fields }) => fields.map(({ id }) => id)));
  return [
    ...models.map((model) => {
      const table = tableOf(model.id);
      const name = table && displayName(table);
      if (lineage.isSubclass(model)) return part(model.name, Box, `subclass in ${name}`, { modelId: model.id });
      return part(model.name, Box, name ?? "abstract", { modelId: model.id }, name);
    }),
    ...schema.tables.flatMap((table) =>
      table.origin?.memberId
        ? part(displayName(table), Table2, `join table of ${table.origin.label}`, placeOf(table.origin))
        : [],
    ),
    ...enums.map((item) => part(item.name, List, "enum", { enumId: item.id }, displayName(qualifiedName(item)))),
    ...definitions.map((item) =>
      part(
        item.name,
        FileCode,
        definitionKindWords(item.kind),
        { definitionId: item.id },
        displayName(qualifiedName(item)),
      ),
    ),
    ...models.flatMap(({ id: modelId, name: owner, fields, associations }) => [
      ...fields.map(({ id, name, type }) => {
        const column = columnOf(modelId, id);
        const sqlName = column && `${tableOf(modelId)?.name}.${column.name}`;
        return part(
          `${owner}.${name}`,
          TextCursorInput,
          typeLabel(type, enums, schema.dialect),
          { modelId, memberId: id },
          sqlName,
        );
      }),
      ...associations.map(({ id, name }) => part(`${owner}.${name}`, Link2, "association", { modelId, memberId: id })),
    ]),
    ...enums.flatMap(({ id: enumId, name: owner, labels }) =>
      labels.map(({ id, name }) => part(`${owner}.${name}`, Tag, "label", { enumId, memberId: id })),
    ),
    ...schema.tables.flatMap(({ name: table, columns, indexes, constraints }) => [
      ...columns.flatMap(({ name, type, origin }) =>
        fieldIds.has(origin?.id ?? "")
          ? []
          : part(`${table}.${name}`, TextCursorInput, shortType(type, schema.dialect), placeOf(origin)),
      ),
      ...indexes.map(({ name, origin }) => part(name, ListOrdered, `index on ${table}`, placeOf(origin))),
      ...constraints.map(({ name, origin }) => part(name, ShieldCheck, `constraint on ${table}`, placeOf(origin))),
    ]),
  ];
}

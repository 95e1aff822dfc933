import type { Design } from "../../../design/design";
import { derivedId } from "../../../design/id";
import { storedValueOf } from "../../../design/naming";
import type { Compilation } from "../../../schema/compile";
import type { Schema } from "../../../schema/schema";
import { entryOf } from "../../../upgrade/answer";
import { isNamed } from "../../../upgrade/choices";
import type { Bindings } from "../../../upgrade/match/bindings";

/** Rows of a family's table whose type is that of a model which is to have another table. Tables go by their new names. */
export interface Stranded {
  from: string;
  column: string;
  value: string;
  /** The model's name, and its table. */
  label: string;
  to: string;
}

/** These engines do not move a subclass's rows out of its family, and no step would tell that they stay behind. */
export function strandedIn(
  design: Design,
  { lineage, tableOf }: Compilation,
  live: Record<"original" | "aligned", Schema>,
  bindings: Bindings,
): Stranded[] {
  const families = new Map(
    bindings.tables.map(({ id, name, columns, stored }) => {
      const [own, values = []] = stored.find(([columnId]) => columnId === derivedId(id, "type")) ?? [];
      return [
        name,
        {
          column: columns.find(([columnId]) => columnId === own)?.[1],
          values: values.slice(1).map(([, value]) => value),
        },
      ];
    }),
  );
  const known = new Set([...families.values()].flatMap(({ values }) => values));
  return lineage.models.flatMap((model) => {
    const [to, value] = [tableOf(model.id)?.name, storedValueOf(model)];
    const places = entryOf(design.formerNames, derivedId(model.id, "place")) ?? [];
    if (to === undefined || (!known.has(value) && places.length === 0)) return [];
    return live.original.tables.flatMap((had, place): Stranded | [] => {
      const [table, family] = [live.aligned.tables[place], families.get(had.name)];
      const isTyped = ({ name }: { name: string }): boolean =>
        family
          ? name === family.column && family.values.includes(value)
          : places.some((text) => isNamed(text, had, name));
      const column = table?.columns[had.columns.findIndex(isTyped)]?.name;
      return table && column !== undefined && table.name !== to
        ? { from: table.name, column, value, label: model.name, to }
        : [];
    });
  });
}

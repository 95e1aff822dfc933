import type { Design } from "../../../design/design";
import { updateAssociation } from "../../../design/edit/associations";
import { updateModel } from "../../../design/edit/models";
import { unusedModelName } from "../../../design/edit/names";
import { removeParts } from "../../../design/edit/removal";
import { assign, assignById, revise, reviseModel } from "../../../design/edit/revise";
import { singular } from "../../../design/inflection";
import { defaultTableName } from "../../../design/naming";
import { isSame } from "../../../design/same";
import { promoteJoinTable } from "../../../schema/promotion";
import { displayName, nameKey, type QualifiedName, type Table } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { asModelName } from "../../database/names";
import { byName, type Comparison, type Difference, sharedTables, stableId } from "./comparison";

/** A table or enum whose constant has stayed while its name has changed. `wants` has to have the code's own constants. */
export function renamedObjects({ has, wants, compiled }: Comparison): Difference[] {
  const renames = <Part extends QualifiedName & Pick<Table, "origin">>(
    old: Part[],
    now: Part[],
    real: Part[],
    edit: (design: Design, was: Part, to: Part) => Design,
  ): Difference[] => {
    const [before, after, reals] = [byName(old), byName(now), byName(real)];
    return old.flatMap((part) => {
      const to = after.has(nameKey(part))
        ? undefined
        : now.find((other) => other.origin?.id === part.origin?.id && !before.has(nameKey(other)));
      const was = reals.get(nameKey(part));
      return to && was ? [{ subject: `the name of ${displayName(to)}`, edit: (design) => edit(design, was, to) }] : [];
    });
  };
  return [
    ...renames(has.tables, wants.tables, compiled.schema.tables, (design, { origin, schema }, to) => {
      if (origin?.memberId !== undefined)
        return updateAssociation(design, origin.modelId ?? "", origin.memberId, { joinTable: to.name });
      return updateModel(design, origin?.id ?? "", {
        table: to.name,
        ...(schema !== to.schema && { schema: to.schema }),
      });
    }),
    ...renames(has.enums, wants.enums, compiled.schema.enums, (design, { origin }, { name, schema }) =>
      revise(design, (draft) =>
        assignById(draft.enums, origin?.id ?? "", { name, schema: schema === "public" ? undefined : schema }),
      ),
    ),
  ];
}

export function changedEnums({ has, wants, compiled }: Comparison): Difference[] {
  const [present, reals] = [byName(has.enums), byName(compiled.schema.enums)];
  return wants.enums
    .filter((type) => !isSame(type.labels, present.get(nameKey(type))?.labels))
    .map((type) => ({
      subject: `the enum ${displayName(type)}`,
      edit: (design) =>
        revise(design, (draft) => {
          const id = reals.get(nameKey(type))?.origin?.id ?? stableId("enum", nameKey(type));
          const earlier = design.enums.find((other) => other.id === id);
          const labels = type.labels.map(
            ({ name }) => earlier?.labels.find((label) => label.name === name) ?? { id: stableId(id, name), name },
          );
          if (earlier) assignById(draft.enums, id, { labels });
          else
            draft.enums.push({
              id,
              name: type.name,
              labels,
              ...sparse({ schema: type.schema !== "public" && type.schema }),
            });
        }),
    }));
}

export function removedEnums({ has, wants, compiled }: Comparison): Difference[] {
  return removals("enum", has.enums, wants.enums, compiled.schema.enums);
}

/** A new table starts as an empty model, which then gains its columns and rules like any other. */
export function changedTables(comparison: Comparison): Difference[] {
  const { has, wants, compiled } = comparison;
  const present = byName(has.tables);
  const added = wants.tables
    .filter((table) => !present.has(nameKey(table)))
    .map((table) => ({
      subject: `the table ${displayName(table)}`,
      edit: (design: Design): Design => {
        const name = unusedModelName(design, asModelName(singular(table.name)));
        const place = sparse({
          table: table.name !== defaultTableName(name) && table.name,
          schema: table.schema !== "public" && table.schema,
        });
        const members = { fields: [], associations: [], indexes: [], constraints: [] };
        return {
          ...design,
          models: [
            ...design.models,
            { id: stableId("table", nameKey(table)), name, ...place, key: { kind: "none" }, ...members },
          ],
        };
      },
    }));
  const secured = sharedTables(comparison)
    .filter((table) => table.has.rowSecurity !== table.wants.rowSecurity)
    .map(({ real, wants: { rowSecurity } }) => ({
      subject: `the row security of ${displayName(real)}`,
      edit: onModelOf(real, (design, modelId) =>
        reviseModel(design, modelId, (model) => {
          model.options ??= {};
          assign(model.options, { rowSecurity });
        }),
      ),
    }));
  const removed = removals("table", has.tables, wants.tables, compiled.schema.tables);
  return removed.length > 0 ? removed : [...added, ...secured];
}

/** A join table has no model to edit, so it first becomes one. */
export function onModelOf({ origin }: Table, edit: (design: Design, modelId: string) => Design): Difference["edit"] {
  return (design) => {
    if (origin?.memberId === undefined) return edit(design, origin?.id ?? "");
    const owner = design.models.find(({ id }) => id === origin.modelId);
    const association = owner?.associations.find(({ id }) => id === origin.memberId);
    return owner && association?.kind === "manyToMany" ? promoteJoinTable(design, owner.id, association) : design;
  };
}

function removals<Part extends QualifiedName & Pick<Table, "origin">>(
  noun: string,
  old: Part[],
  now: Part[],
  real: Part[],
): Difference[] {
  const [kept, reals] = [byName(now), byName(real)];
  return old
    .filter((part) => !kept.has(nameKey(part)))
    .map((part) => {
      const origin = reals.get(nameKey(part))?.origin;
      return {
        subject: `the removal of the ${noun} ${displayName(part)}`,
        edit: (design) => removeParts(design, [origin?.memberId ?? origin?.id ?? ""]),
      };
    });
}

import type { Design } from "../design/design";
import { removeTarget, retarget, updateAssociation } from "../design/edit/associations";
import { addDefinition, rewriteDefinition } from "../design/edit/definitions";
import { removeLabel } from "../design/edit/enums";
import { updateField } from "../design/edit/fields";
import { addConstraint, addIndex, updateModel } from "../design/edit/models";
import { removeParts } from "../design/edit/removal";
import { renamePart } from "../design/edit/rename";
import type { Id } from "../design/id";
import { cachedCompilation } from "../schema/compile/cache";
import { findProblems } from "../schema/problems";
import { catalogOf } from "../schema/references/catalog";
import type { Column } from "../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../sql/quote";
import { randomEdit } from "./random-edits";

const NAMES = ["name", "type", "Note", "Clip", "o", "Order", "id", "days", "x y"];

/**
 * Any of the editor's commands: those of `randomEdit`, and those that write SQL or change what SQL rests on.
 * `named` has the parts that the command is there to remove.
 */
export function randomCommand(
  design: Design,
  id: Id,
  random: (below: number) => number,
): { edited: Design; named: Id[] } {
  const pick = <Item>(items: readonly Item[]) => items[random(Math.max(1, items.length))];
  const named: Id[] = [];
  const { tableOf, schema } = cachedCompilation(design);
  const [model, other] = [pick(design.models), pick(design.models)];
  const [table, otherTable] = [model && tableOf(model.id), other && tableOf(other.id)];
  if (random(2) === 0 || !table?.columns.length || !otherTable?.columns.length)
    return { edited: randomEdit(design, id, random, named), named };
  const [column, second, far] = [pick(table.columns), pick(table.columns), pick(otherTable.columns)];
  const [link, field, item] = [pick(model.associations), pick(model.fields), pick(design.enums)];
  const label = item && pick(item.labels);
  const [name, own, theirs] = [quoteName(column.name), quoteQualified(table), quoteQualified(otherTable)];
  const test = (on: Column, prefix = ""): string => {
    const value = pick(on.storedValues ?? [])?.value ?? pick(catalogOf(schema).enumOf(on)?.labels ?? [])?.name;
    return `${prefix}${quoteName(on.name)} ${value === undefined ? "IS NOT NULL" : `<> ${quoteText(value)}`}`;
  };
  const typed =
    pick(table.columns.filter(({ storedValues, type }) => storedValues || type.includes("state"))) ?? second;
  const define = (sql: string): Design => rewriteDefinition(addDefinition(design, id), id, sql);
  const remove = (part: { id: Id } | undefined): Design | undefined =>
    part && named.push(part.id) ? removeParts(design, [part.id]) : undefined;
  const linkColumns = table.columns.filter(({ origin }) => link && origin?.memberId === link.id).slice(0, 2);
  const keysOf = (columns: Column[]): string[] => [...new Set(columns.map(({ origin }) => origin?.id ?? ""))];
  const view = pick(design.definitions.filter(({ kind }) => kind === "view"));
  const commands: (() => Design | undefined | false)[] = [
    () => addConstraint(design, model.id, { kind: "check", id, expression: `${test(typed)} OR ${test(column)}` }),
    () => addConstraint(design, model.id, { kind: "unique", id, columnIds: keysOf([...linkColumns, column]) }),
    () => {
      const keys = keysOf([...linkColumns, column]).map((columnId) => ({ columnId }));
      return addIndex(design, model.id, { id, keys, unique: true, ...(random(2) && { where: test(typed) }) });
    },
    () => addIndex(design, model.id, { id, keys: [{ expression: `${name} IS NULL` }], include: keysOf([second]) }),
    () => define(`CREATE VIEW ${id} AS SELECT ${pick([name, "*", `${own}.${name}`])} FROM ${own} WHERE ${test(typed)}`),
    () =>
      define(`CREATE VIEW ${id} AS SELECT ${name} FROM ${own} JOIN ${theirs} o ON ${test(far, "o.")} ORDER BY ${name}`),
    () => view && define(`CREATE VIEW ${id} AS SELECT * FROM ${quoteName(view.name)}`),
    () =>
      define(
        `CREATE POLICY ${id} ON ${own} USING (EXISTS (SELECT FROM ${theirs} o WHERE ${test(typed, `${own}.`)} AND ${test(far)}))`,
      ),
    () =>
      define(`CREATE TRIGGER ${id} BEFORE UPDATE OF ${name} ON ${own} FOR EACH ROW WHEN (${test(typed, "NEW.")})
        EXECUTE FUNCTION suppress_redundant_updates_trigger()`),
    () =>
      define(`CREATE FUNCTION ${id}() RETURNS bigint LANGUAGE sql BEGIN ATOMIC SELECT count(${name}) FROM ${own}; END`),
    () =>
      renamePart(design, pick([model, field ?? model, link ?? model, item ?? model, label ?? model]).id, pick(NAMES)),
    () => renamePart(design, pick([model, field ?? model, link ?? model]).id, `${pick(NAMES)}${id}`),
    () =>
      updateModel(
        design,
        model.id,
        pick([{ table: id }, { schema: "shop" }, { storedAs: id }, { timestamps: undefined }]),
      ),
    () => field && updateField(design, model.id, field.id, { column: pick([id, undefined]) }),
    () => link?.kind === "belongsTo" && retarget(design, model.id, link, other.id),
    () => link?.kind === "manyToMany" && updateAssociation(design, model.id, link.id, { targetId: other.id }),
    () => link?.kind === "polymorphic" && removeTarget(design, model.id, link, pick(link.targetIds)),
    () => label && removeLabel(design, item.id, label.id),
    () => remove(pick([item, pick(design.definitions), pick(design.definitions)])),
    () => {
      const problem = pick(findProblems(design).filter(({ fix }) => fix));
      named.push(problem?.memberId ?? problem?.definitionId ?? "");
      return problem?.fix?.edit(design);
    },
  ];
  return { edited: pick(commands)() || design, named };
}

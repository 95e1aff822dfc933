import type { Design } from "../design/design";
import { removeTarget, retarget, updateAssociation } from "../design/edit/associations";
import { addDefinition, rewriteDefinition } from "../design/edit/definitions";
import { removeLabel } from "../design/edit/enums";
import { addField, updateField } from "../design/edit/fields";
import { addConstraint, addIndex, updateModel } from "../design/edit/models";
import { removeParts } from "../design/edit/removal";
import { renamePart } from "../design/edit/rename";
import type { Field } from "../design/field";
import { parseType } from "../design/field-type";
import type { Id } from "../design/id";
import { columnNameOf } from "../design/naming";
import { cachedCompilation } from "../schema/compile/cache";
import { findProblems } from "../schema/problems";
import { catalogOf } from "../schema/references/catalog";
import { SqlChecker } from "../schema/references/faults";
import type { Column } from "../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../sql/quote";
import { randomEdit } from "./random-edits";
import { randomRefactoring } from "./random-refactorings";

const NAMES = ["name", "type", "Note", "Clip", "o", "Order", "id", "days", "x y"];
const TYPES = "text varchar(9) integer numeric boolean date timestamptz uuid json jsonb text[]".split(" ");

/** Conditions on the column `$`, each of which fits some types and not others. */
export const TYPED_TESTS = [
  ...["$", "NOT $", "$ IS TRUE", "$ > 0", "$ >= 0.5 OR $ IS NULL", "$ BETWEEN 1 AND 9", "$ IN (1, 2)", "$ <> ''"],
  ...["$ = true", "$ > '2020-01-31'::date", "$ * 2 + 1 < 100", "-$ < 0", "$ % 2 = 0", "$ + 1 > $", "$ LIKE 'a%'"],
  ...["$ ~ '^a'", "length($) > 0", "lower($) = $", "trim($) <> ''", "abs($) < 9", "coalesce($, 0) > 0"],
  ...["$ ->> 'a' = 'b'", "cardinality($) > 0", "$::text <> ''", "$::numeric > 0", "$ || 1 IS NULL"],
  "CASE WHEN $ THEN 1 ELSE 0 END = 1",
  "CASE $ WHEN 1 THEN true END",
];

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
  const retyped = ({ id: fieldId }: Field): Design =>
    updateField(design, model.id, fieldId, { type: parseType(pick(TYPES)) });
  /** A condition on a field's column that the checker takes, so that the server has to agree, or a later type breaks it. */
  const fitting = (): string => {
    const checker = new SqlChecker(design, schema);
    const read = table.columns.find(({ origin }) => origin?.id === field?.id) ?? column;
    const texts = TYPED_TESTS.filter((sql) => !sql.includes("::")).map((sql) =>
      sql.replaceAll("$", quoteName(read.name)),
    );
    const site = { table, type: "boolean" };
    return pick(texts.filter((sql) => checker.faultsAt({ ...site, sql }).length === 0)) ?? test(read);
  };
  const commands: (() => Design | undefined | false)[] = [
    () => addConstraint(design, model.id, { kind: "check", id, expression: `${test(typed)} OR ${test(column)}` }),
    () => addConstraint(design, model.id, { kind: "check", id, expression: fitting() }),
    () => addIndex(design, model.id, { id, keys: [{ columnId: keysOf([second])[0] ?? "" }], where: fitting() }),
    () => define(`CREATE VIEW ${id} AS SELECT 1 FROM ${own} WHERE ${fitting()} ORDER BY ${own}.${name}`),
    () => randomRefactoring(design, id, random, named),
    () => field && retyped(field),
    () => field && retyped(field),
    () => {
      const expression = field && `coalesce(${quoteName(columnNameOf(field))}, NULL)`;
      const generation = expression ? { kind: "expression" as const, expression } : undefined;
      return field && !field.generation && addField(design, model.id, { id, name: id, type: field.type, generation });
    },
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
      define(`CREATE TRIGGER ${id} AFTER UPDATE OF ${name} ON ${own} FOR EACH ROW WHEN (${test(typed, "NEW.")})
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

import { commonType, parseType } from "../../../design/field-type";
import type { Rule } from "../../../schema/rule";
import { columnsOf, expressionsOf, rulesOf } from "../../../schema/rule";
import type { Column, Table } from "../../../schema/schema";
import { mentionedNames } from "../../../sql/mentions";
import { nameColumn, nameDefinition, nameRule } from "../../../upgrade/names";
import { isSameFamily } from "../plan/parts/types";
import { definitionSample } from "../plan/samples/definition-samples";
import type { Sample } from "../plan/samples/sample";
import type { Samples } from "../plan/samples/samples";
import { tableOf } from "../plan/steps/change";
import type { Obstacle, Step } from "../plan/steps/step";
import type { Probing } from "./finding";

type Piece = [words: string, sample: Sample | undefined];

/** Has the server read the new types, defaults, rules and views, so that a slip shows in the preview and not in the upgrade. */
export async function findInvalidSql({ planned, asker }: Probing): Promise<Obstacle[]> {
  const { samples, steps } = planned;
  const changing = new Set(
    steps.flatMap(
      ({ change }) =>
        tableOf(change)?.name ??
        ("definition" in change ? change.definition.name : "enum" in change ? change.enum.name : []),
    ),
  );
  const refusalsOf = async (step: Step): Promise<Obstacle[]> => {
    const refusals = piecesOf(step, samples, changing).map(async ([words, sample]) => {
      const { failure } = sample ? await asker.read(sample) : {};
      if (!failure || failure.kind === "unchecked") return [];
      return { stepId: step.id, message: `PostgreSQL refuses ${words}: ${failure.reason}. Correct it in the design.` };
    });
    return (await Promise.all(refusals)).flat().slice(0, 1);
  };
  return (await Promise.all(steps.map(refusalsOf))).flat();
}

function piecesOf({ change, role }: Step, samples: Samples, changing: Set<string>): Piece[] {
  const ofColumn = (table: Table, column: Column): Piece[] => {
    const { type, collation, generation } = column;
    const name = nameColumn(table, column);
    const isCommon = commonType(parseType(type).name) !== undefined && collation === undefined;
    return [
      [`the type of ${name}`, isCommon ? undefined : samples.type(column)],
      [`the default of ${name}`, column.default === undefined ? undefined : samples.default(column, column.default)],
      [
        `the expression of ${name}`,
        generation?.kind === "expression" ? samples.generated(table, column, generation.expression) : undefined,
      ],
    ];
  };
  const ofRule = (table: Table, rule: Rule): Piece => [`the ${nameRule(table, rule)}`, samples.rule(table, rule)];
  switch (change.kind) {
    case "createTable":
      return [
        ...change.table.columns.flatMap((column) => ofColumn(change.table, column)),
        ...change.constraints.map((rule) => ofRule(change.table, rule)),
      ];
    case "addColumn":
      return ofColumn(change.table, change.column);
    case "setDefault":
      return change.column.default === undefined ? [] : ofColumn(change.table, change.column);
    case "retype": {
      const { table, column, from } = change;
      const rules = isSameFamily(from.type, column.type)
        ? []
        : rulesOf(table).filter((rule) => columnsOf(rule).includes(column.name));
      return [...ofColumn(table, column), ...rules.map((rule) => ofRule(table, rule))];
    }
    case "addRule": {
      const { table, rule } = change;
      const isPlain =
        expressionsOf(rule).length === 0 &&
        table.columns.every(({ name, type }) => type !== "json" || !columnsOf(rule).includes(name));
      return isPlain ? [] : [ofRule(table, rule)];
    }
    case "createDefinition": {
      const { definition } = change;
      const isSettled = [...mentionedNames(definition.sql)].every(
        (name) => name === definition.name || !changing.has(name),
      );
      const isAsked = definition.kind === "view" && role !== "putBack" && isSettled;
      return isAsked ? [[`the ${nameDefinition(definition)}`, definitionSample(definition)]] : [];
    }
    default:
      return [];
  }
}

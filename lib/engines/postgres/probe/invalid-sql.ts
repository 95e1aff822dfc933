import { commonType, parseType } from "../../../design/field-type";
import type { Rule } from "../../../schema/rule";
import { columnsOf, expressionsOf, rulesOf } from "../../../schema/rule";
import type { Column, Table } from "../../../schema/schema";
import { mentionedNames } from "../../../sql/mentions";
import type { Session } from "../connect/database";
import { isSameFamily } from "../plan/parts/types";
import { definitionSample } from "../plan/samples/definition-samples";
import type { Sample } from "../plan/samples/sample";
import type { Samples } from "../plan/samples/samples";
import { tableOf } from "../plan/steps/change";
import { nameColumn, nameDefinition } from "../plan/steps/names";
import type { Obstacle, Step } from "../plan/steps/step";
import { nameRule } from "../plan/steps/summary";
import type { Probing } from "./finding";
import { CannotRender, render } from "./render";

type Piece = [words: string, sample: Sample | undefined];

/** Has the server read the new types, defaults, rules and views, so that a slip shows in the preview and not in the upgrade. */
export async function findInvalidSql(
  session: Session,
  { planned, asker }: Probing,
  steps: readonly Step[],
): Promise<Obstacle[]> {
  const { samples } = planned;
  const changing = new Set(
    steps.flatMap(
      ({ change }) =>
        tableOf(change)?.name ??
        ("definition" in change ? change.definition.name : "enum" in change ? change.enum.name : []),
    ),
  );
  const pieces = steps.flatMap((step) =>
    piecesOf(step, samples, changing).flatMap(([words, sample]) =>
      sample ? [{ step, words, sample: { ...sample, once: true as const } }] : [],
    ),
  );
  const distinct = new Map(pieces.map(({ sample }) => [JSON.stringify(sample), sample]));
  if (distinct.size === 0) return [];
  const renderings = await render(session, samples.prelude, [...distinct.values()]).catch((error: unknown) =>
    error instanceof CannotRender ? [] : Promise.reject(error),
  );
  const results = new Map([...distinct.keys()].map((key, place) => [key, renderings[place]]));
  const told = new Set<Step>();
  return pieces.flatMap(({ step, words, sample }) => {
    const result = results.get(JSON.stringify(sample));
    const failure =
      result?.error === undefined
        ? undefined
        : asker.explain({ state: result.state, message: result.error }, `${sample.before} ${sample.text}`);
    if (!failure || failure.kind === "unchecked" || told.has(step)) return [];
    told.add(step);
    return [{ stepId: step.id, message: `PostgreSQL refuses ${words}: ${failure.reason}. Correct it in the design.` }];
  });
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

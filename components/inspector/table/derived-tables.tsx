import type { ReactElement } from "react";
import { shortType } from "@/lib/design/field-type";
import { constraintClause, indexClause, words } from "@/lib/engines/postgres/clauses";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { displayName, type Origin } from "@/lib/schema/schema";
import { Hint, Section } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";

/** The columns, indexes and constraints that come of one model, in whichever tables they land. */
export function DerivedTables({ design, model }: ModelProps): ReactElement {
  const { schema, tableOf, columnOf } = cachedCompilation(design);
  const isOwn = ({ origin }: { origin?: Origin }): boolean => origin?.modelId === model.id;
  const shared = new Set(model.fields.map(({ id }) => columnOf(model.id, id)));
  const tables = schema.tables.flatMap((table) => {
    const isWhole = isOwn(table);
    const isTouched = isWhole || table === tableOf(model.id) || model.abstract;
    const kept = <Part extends { origin?: Origin }>(parts: Part[]): Part[] => (isWhole ? parts : parts.filter(isOwn));
    const columns = isTouched ? table.columns.filter((column) => isWhole || isOwn(column) || shared.has(column)) : [];
    return columns.length > 0
      ? [{ table, columns, indexes: kept(table.indexes), constraints: kept(table.constraints) }]
      : [];
  });
  return (
    <Section title="What this makes">
      {tables.length === 0 && <Hint>No column of its own yet.</Hint>}
      {tables.slice(0, 6).map(({ table, columns, indexes, constraints }) => (
        <div
          key={displayName(table)}
          className="wrap-anywhere grid gap-1.5 rounded-lg bg-sunken p-2.5 font-mono text-[11px] leading-4.5"
        >
          <p className="font-semibold">{displayName(table)}</p>
          <dl className="grid grid-cols-[fit-content(50%)_minmax(0,1fr)] gap-x-3">
            {columns.map(({ name, type, notNull, origin }) => (
              <div key={origin?.id} className="contents">
                <dt>{name}</dt>
                <dd className="text-muted">{words(shortType(type), notNull && "not null")}</dd>
              </div>
            ))}
          </dl>
          {[
            ...constraints.map((constraint) => ({ name: constraint.name, text: constraintClause(constraint) })),
            ...indexes.map((index) => ({
              name: index.name,
              text: words(index.unique && "UNIQUE", "INDEX", index.name, indexClause(index)),
            })),
          ].map(({ name, text }) => (
            <p key={name + text} title={name} className="pl-3 -indent-3 text-muted">
              {text}
            </p>
          ))}
        </div>
      ))}
      {tables.length > 6 && <Hint>And the same in {tables.length - 6} more tables.</Hint>}
    </Section>
  );
}

import { ChevronDown } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useDialect } from "@/components/editor/dialect";
import { classes, ScrollRegion } from "@/components/ui";
import { shortType } from "@/lib/design/field-type";
import { counted } from "@/lib/design/inflection";
import { constraintClause, indexClause, words } from "@/lib/engines/postgres/clauses";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { type Column, displayName, type Origin, type Table } from "@/lib/schema/schema";
import { Hint } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";

const MOST_TABLES = 6;
/** In a lower window the form needs the room, so this starts closed. */
const ROOMY_HEIGHT = 860;
let wasOpen: boolean | undefined;

/** The columns, indexes and constraints that come of one model, in a drawer that stays at the foot of the inspector. */
export function DerivedTables({ design, model }: ModelProps): ReactElement {
  const [isOpen, setOpen] = useState(() => wasOpen ?? innerHeight >= ROOMY_HEIGHT);
  const tables = madeBy({ design, model });
  const total = (count: (table: Table) => number): number => tables.reduce((sum, table) => sum + count(table), 0);
  const rules = total(({ indexes, constraints }) => indexes.length + constraints.length);
  return (
    <section aria-label="What this makes" className="flex max-h-[32%] shrink-0 flex-col border-t bg-sunken">
      <h3>
        <button
          type="button"
          aria-expanded={isOpen}
          className="flex h-9 w-full items-center gap-2 px-4 -outline-offset-2 hover:bg-hover"
          onClick={() => {
            wasOpen = !isOpen;
            setOpen(!isOpen);
          }}
        >
          <span className="shrink-0 font-semibold text-[11px] text-muted uppercase tracking-wider">
            What this makes
          </span>
          <span className="ml-auto truncate text-muted text-xs">
            {counted(
              total(({ columns }) => columns.length),
              "column",
            )}
            , {counted(rules, "rule")}
          </span>
          <ChevronDown aria-hidden className={classes("size-3.5 shrink-0 text-muted", !isOpen && "rotate-180")} />
        </button>
      </h3>
      <ScrollRegion
        label="Columns and rules"
        className={classes("min-h-0 gap-3 px-4 pb-3", isOpen ? "grid" : "hidden")}
      >
        {tables.length === 0 && <Hint>No column of its own yet.</Hint>}
        {tables.slice(0, MOST_TABLES).map((table) => (
          <TableText key={displayName(table)} table={table} />
        ))}
        {tables.length > MOST_TABLES && <Hint>And the same in {tables.length - MOST_TABLES} more tables.</Hint>}
      </ScrollRegion>
    </section>
  );
}

/** The tables in which the model's parts land, with only those parts. */
function madeBy({ design, model }: ModelProps): Table[] {
  const { schema, tableOf, columnOf } = cachedCompilation(design);
  const isOwn = ({ origin }: { origin?: Origin }): boolean => origin?.modelId === model.id;
  const shared = new Set(model.fields.map(({ id }) => columnOf(model.id, id)));
  return schema.tables.flatMap((table) => {
    if (isOwn(table)) return table;
    const isTouched = table === tableOf(model.id) || model.abstract;
    const columns = isTouched ? table.columns.filter((column) => isOwn(column) || shared.has(column)) : [];
    const [indexes, constraints] = [table.indexes.filter(isOwn), table.constraints.filter(isOwn)];
    return columns.length > 0 ? { ...table, columns, indexes, constraints } : [];
  });
}

function TableText({ table }: { table: Table }): ReactElement {
  const dialect = useDialect();
  const rules = [
    ...table.constraints.map((constraint) => ({ name: constraint.name, text: constraintClause(constraint) })),
    ...table.indexes.map((index) => ({
      name: index.name,
      text: words(index.unique && "UNIQUE", "INDEX", index.name, indexClause(index)),
    })),
  ];
  return (
    <div className="wrap-anywhere grid gap-1 font-mono text-[11px] leading-4.5">
      <p className="font-semibold">{displayName(table)}</p>
      <dl className="grid grid-cols-[fit-content(50%)_minmax(0,1fr)] gap-x-3">
        {table.columns.map((column) => (
          <div key={column.origin?.id} className="contents">
            <dt>{column.name}</dt>
            <dd className="text-muted">
              <span className="text-family">{shortType(column.type, dialect)}</span>{" "}
              {words(column.notNull && "not null", sourceOf(column), column.onUpdate && `on update ${column.onUpdate}`)}
            </dd>
          </div>
        ))}
      </dl>
      {rules.map(({ name, text }) => (
        <p key={name + text} title={name} className="pl-3 -indent-3 text-muted">
          {text}
        </p>
      ))}
    </div>
  );
}

/** Where a column's value comes from when an insert gives none. */
function sourceOf({ generation, autoIncrement, default: given }: Column): string | undefined {
  if (autoIncrement) return "auto-increment";
  if (generation?.kind === "expression") return `as (${generation.expression})`;
  return given === undefined ? generation?.kind : `= ${given}`;
}

import { type Column, nameKey } from "../../../../schema/schema";
import type { Planned } from "..";
import { type Link, type Relation, relationsOf } from "../live/relations";
import type { Step } from "../steps/step";

/** The foreign keys from and to these tables, or to one column of theirs, that no earlier step has dropped. */
export function linksUnder(planned: Planned, step: Step, tables: Relation[], column?: Column): Link[] {
  const all = relationsOf(planned);
  const isDropped = ({ key, owner }: Link): boolean =>
    step.needs.some(
      ({ change }) =>
        change.kind === "dropRule" &&
        change.rule.name === key.name &&
        all.find(change.table).some(({ relation }) => nameKey(relation) === nameKey(owner.relation)),
    );
  return tables.flatMap((table) =>
    all
      .linksOf(table)
      .filter((link) => (column ? link.columns.includes(all.columnBefore(table, column.name)) : link.isOutgoing))
      .filter((link) => !isDropped(link)),
  );
}

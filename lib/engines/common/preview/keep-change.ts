import { ModelwrightError } from "../../../design/error";
import type { Schema } from "../../../schema/schema";
import { keyOfDefinition, memberOf, type Step, type TableChange } from "../plan/change";
import { diffTable, patched } from "../plan/diff-table";
import type { EngineSql } from "../plan/engine-sql";
import { byName, type Goal } from "../plan/goal";
import { withoutDangling } from "./undone";

/** The wanted schema, with just the parts that one step would change left as the database has them. */
export function wantedWithoutStep(sql: EngineSql, { aligned, wanted }: Goal, step: Step | undefined): Schema {
  if (!step) throw new ModelwrightError("The database no longer differs in that way. Look at it again.");
  const { change } = step;
  if ("definition" in change) {
    const isMeant = (one: Schema["definitions"][number]): boolean =>
      keyOfDefinition(one) === keyOfDefinition(change.definition);
    return {
      ...wanted,
      definitions: [...wanted.definitions.filter((one) => !isMeant(one)), ...aligned.definitions.filter(isMeant)],
    };
  }
  const { name } = change.table;
  const [live, designed] = [byName(aligned.tables).get(name), byName(wanted.tables).get(name)];
  const members = [change, ...("other" in change && change.other ? [{ ...change, rule: change.other }] : [])].map(
    (one) => memberOf(one).join("\0"),
  );
  const isMeant = (back: TableChange): boolean =>
    [back, ...(back.kind === "renameRule" ? [{ ...back, rule: back.from }] : [])].some((one) =>
      members.includes(memberOf(one).join("\0")),
    );
  const kept = live && designed ? patched(designed, diffTable(sql, designed, live).filter(isMeant)) : live;
  const tables = designed
    ? wanted.tables.flatMap((table) => (table === designed ? (kept ?? []) : table))
    : [...wanted.tables, ...(kept ? [kept] : [])];
  return { ...wanted, tables: withoutDangling(sql, tables, byName(wanted.tables)) };
}

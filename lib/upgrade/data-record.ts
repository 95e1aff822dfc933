import type { DataStep, RowSet } from "../design/data";
import { shortHash } from "../design/naming";
import { codeTokens } from "../sql/tokens";

/** What the journal knows of the data steps and reference rows that a database has had. */
export interface DataRecord {
  steps: StepRecord[];
  rows: RowsRecord[];
}

export interface StepRecord {
  id: string;
  name?: string;
  digest: string;
  /** It is still to run, but may have run before. This says why, in a sentence. */
  doubt?: string;
}

/** The keys of one table's reference rows. Ids and names are both there, since model files keep no ids. */
export interface RowsRecord {
  tableId: string;
  table: string;
  columnIds: string[];
  keys: RowSet;
  digest: string;
}

export function noData(): DataRecord {
  return { steps: [], rows: [] };
}

/** Comments and spacing do not count. */
export function digestOf({ sql }: DataStep): string {
  return shortHash(JSON.stringify(codeTokens(sql).map(({ kind, value }) => [kind === "string", value])));
}

/** By its id, or else its name, or else the SQL of a step that the design has under neither any more. */
export function recordOf({ steps }: DataRecord, step: DataStep, all: readonly DataStep[]): StepRecord | undefined {
  const byId = steps.find(({ id }) => id === step.id);
  if (byId || step.kind !== "sql") return byId;
  const free = steps.filter(({ id, name }) => name !== undefined && all.every((other) => other.id !== id));
  const isNamed = (name?: string): boolean => all.some((other) => other.kind === "sql" && other.name === name);
  return (
    free.find(({ name }) => name === step.name) ??
    free.find(({ name, digest }) => digest === digestOf(step) && !isNamed(name))
  );
}

/** The record after a revert. What a data step did to the rows stays, so it waits for approval to run again. */
export function afterRevert(
  earlier: DataRecord = noData(),
  reverted: DataRecord = noData(),
  entryId: number,
): DataRecord {
  const undone = reverted.steps.filter(
    ({ id, name }) =>
      name !== undefined &&
      !earlier.steps.some((one) => (one.id === id || one.name === name) && one.doubt === undefined),
  );
  const doubt = `It ran in upgrade ${entryId}, and the revert of that left what it did to the rows.`;
  return {
    ...earlier,
    steps: [
      ...earlier.steps.filter(({ id }) => undone.every((one) => one.id !== id)),
      ...undone.map((one) => ({ doubt, ...one })),
    ],
  };
}

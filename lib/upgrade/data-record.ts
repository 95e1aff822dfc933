import { type DataStep, FILE_STEP, type RowSet } from "../design/data";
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

/** By its id. That of a file changes with the file's name, so such a step is also known by the SQL of one that is gone. */
export function recordOf({ steps }: DataRecord, step: DataStep, all: readonly DataStep[]): StepRecord | undefined {
  const isRenamed = ({ id, digest }: StepRecord): boolean =>
    [id, step.id].every((one) => one.startsWith(FILE_STEP)) &&
    digest === digestOf(step) &&
    all.every((other) => other.id !== id);
  return steps.find(({ id }) => id === step.id) ?? steps.find(isRenamed);
}

/** The data steps that are in `later`, and had not run by `earlier`. */
export function stepsSince(earlier: DataRecord = noData(), later: DataRecord = noData()): StepRecord[] {
  const had = new Set(earlier.steps.flatMap(({ id, doubt }) => (doubt === undefined ? id : [])));
  return later.steps.filter(({ id, name }) => name !== undefined && !had.has(id));
}

/** The record after a revert. What a data step did to the rows stays, so it waits for approval to run again. */
export function afterRevert(
  earlier: DataRecord = noData(),
  reverted: DataRecord = noData(),
  entryId: number,
): DataRecord {
  const undone = stepsSince(earlier, reverted);
  const doubt = `It ran in upgrade ${entryId}, and the revert of that left what it did to the rows.`;
  return {
    ...earlier,
    steps: [
      ...earlier.steps.filter(({ id }) => undone.every((one) => one.id !== id)),
      ...undone.map((one) => ({ doubt, ...one })),
    ],
  };
}

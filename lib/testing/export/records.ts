import type { Dialect } from "../../design/dialect";
import { associationTests } from "./association-tests";
import { recordTests } from "./record-tests";
import { loadExport } from "./running";

/** The same tests of records and associations, on each driver of a dialect. */
export async function testRecordsOn(dialect: Dialect): Promise<void> {
  const { onEachDriver, ...loaded } = await loadExport(dialect);
  onEachDriver((driver) => {
    recordTests(loaded, driver);
    associationTests(loaded);
  });
}

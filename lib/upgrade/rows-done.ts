import { counted } from "../design/inflection";
import type { RowsDone } from "./plan";

/** "420,000 rows of orders done (42%), about 3 minutes left". */
export function rowsDoneWords({ table, rows, share, secondsLeft }: RowsDone): string {
  const count = `${counted(rows, "row")} of ${table} done`;
  if (share >= 1) return `${count}, and going back for any that were locked`;
  const done = `${count} (${Math.floor(share * 100)}%)`;
  if (secondsLeft === undefined) return done;
  const [length, unit] = secondsLeft >= 5400 ? [3600, "hour"] : secondsLeft >= 90 ? [60, "minute"] : [1, "second"];
  return `${done}, about ${counted(Math.max(1, Math.round(secondsLeft / length)), unit)} left`;
}

// The models' tables are of one dialect: that of their database.
import { DIALECTS, type Dialect } from "../design/dialect";
import * as connection from "../model/connection";
import { type AnyDatabase, dialectOf } from "../model/dialects";
import { RecordError } from "../model/errors";
import { models } from "../model/registry";

let linked: Dialect | undefined;

/** The dialect to make the tables in. `stated` is the one that `register` names. */
export function modelDialect(stated: Dialect | undefined): Dialect {
  const database = connection.currentDatabase();
  const found = database ? dialectOf(database).name : (stated ?? "postgres");
  if (stated && found !== stated)
    throw new RecordError(
      `These models are for ${DIALECTS[stated].label}, and their database is ${DIALECTS[found].label}. Take dialect out of register(), and they fit any.`,
    );
  linked = found;
  return found;
}

/** Gives the models their database. Call it once, when the app starts. */
export function useDatabase(database: AnyDatabase): void {
  connection.useDatabase(database);
  follow(database);
}

/** What models do inside `work`, hooks included, goes to this database, or to a transaction that Drizzle began. */
export async function withDatabase<Result>(other: AnyDatabase, work: () => Promise<Result>): Promise<Result> {
  const present = connection.currentDatabase();
  const [from, to] = [present ?? other, other].map((each) => DIALECTS[dialectOf(each).name].label);
  if (from !== to) throw new RecordError(`The models are at work on ${from}, and cannot be on ${to} at the same time.`);
  follow(other);
  return connection.withDatabase(other, work);
}

/** Models that were used before they had this database are linked again when they are next used. */
function follow(database: AnyDatabase): void {
  if (linked !== dialectOf(database).name) models.clear();
}

import { connect } from "../engines/postgres/connect";
import { testDatabase } from "./database";
import { designFrom } from "./design-from";
import { createRoles, urlFor } from "./roles";
import { NEWEST } from "./server";

/** The script as `keeper` runs it, who is no superuser. The roles `member` and `visitor` exist. */
export function asKeeper(script: string): string {
  return `${createRoles("keeper", "member", "visitor")}; GRANT ALL ON SCHEMA public TO keeper;
    DO $$ BEGIN EXECUTE format('GRANT CREATE ON DATABASE %I TO keeper', current_database()); END $$;
    SET ROLE keeper; ${script}; RESET ROLE`;
}

/** A database that `keeper` owns and upgrades, and the design of its next release, which does not speak for access. */
export async function releases(before: string, after: string, version = NEWEST) {
  const admin = await testDatabase(asKeeper(before), version);
  const design = { ...(await designFrom(asKeeper(after))), access: undefined };
  const values = async (query: string) => (await admin.sql(query)).flatMap(Object.values);
  return { ...admin, database: connect(urlFor("keeper", admin.url)), admin, design, values };
}

import type { ObjectClass } from "../../../design/access";
import type { DefaultPrivileges, Grant, Server } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import type { Catalog } from "./catalog";
import { explode, listOf } from "./privileges";

const CLASSES: Record<string, ObjectClass> = { r: "tables", S: "sequences", f: "functions", T: "types", n: "schemas" };

interface ServerRow extends Omit<Server, "version" | "obeysRowSecurity" | "securesNewTables" | "subscribers"> {
  obeysRowSecurity: boolean;
  securesNewTables: boolean;
  subscribers: string[] | null;
}

export async function readServer(catalog: Catalog): Promise<Server> {
  // Only the text of an event trigger's function tells what it does. Supabase's own slots adapt to any schema.
  const [row] = await catalog.rows<ServerRow>(
    `SELECT current_user AS role,
       (SELECT NOT (rolsuper OR rolbypassrls) FROM pg_roles WHERE rolname = current_user) AS "obeysRowSecurity",
       (SELECT pg_get_userbyid(datdba) FROM pg_database WHERE datname = current_database()) AS "databaseOwner",
       (SELECT pg_catalog.json_agg(rolname) FROM pg_roles) AS roles,
       EXISTS (SELECT FROM pg_event_trigger JOIN pg_proc ON pg_proc.oid = evtfoid
         WHERE evtenabled <> 'D' AND prosrc ~* 'enable[[:space:]]+row[[:space:]]+level[[:space:]]+security') AS "securesNewTables",
       (SELECT pg_catalog.json_agg(slot_name ORDER BY slot_name) FROM pg_replication_slots
        WHERE database = current_database() AND plugin = 'pgoutput' AND NOT temporary AND slot_name !~ '^supabase_realtime') AS subscribers`,
  );
  if (!row) throw new Error("The query gives one row.");
  const { obeysRowSecurity, securesNewTables, subscribers, ...rest } = row;
  return { version: catalog.version, ...rest, ...sparse({ obeysRowSecurity, securesNewTables, subscribers }) };
}

interface DefaultsRow {
  creator: string;
  schema: string | null;
  letter: string;
  revoked: Grant[] | null;
  granted: Grant[] | null;
}

export async function readDefaultPrivileges(catalog: Catalog): Promise<DefaultPrivileges[]> {
  const held = explode("defaclacl");
  const usual = explode(
    `CASE defaclnamespace WHEN 0 THEN acldefault((CASE defaclobjtype WHEN 'S' THEN 's' ELSE defaclobjtype::text END)::"char", defaclrole) END`,
  );
  const rows = await catalog.rows<DefaultsRow>(
    `SELECT pg_get_userbyid(defaclrole) AS creator, nspname AS schema, defaclobjtype AS letter,
       ${listOf(`${usual} EXCEPT ${held}`)} AS revoked, ${listOf(`${held} EXCEPT ${usual}`)} AS granted
     FROM pg_default_acl LEFT JOIN pg_namespace ON pg_namespace.oid = defaclnamespace
     WHERE defaclnamespace = 0 OR ${catalog.inSchemas("defaclnamespace")} ORDER BY 1, 2, 3`,
  );
  return rows.flatMap(({ creator, letter, ...rest }) => {
    const on = CLASSES[letter];
    return on ? { on, creator, ...sparse(rest) } : [];
  });
}

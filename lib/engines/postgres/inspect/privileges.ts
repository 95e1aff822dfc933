import { type DefinitionKind, definitionKindWords } from "../../../design/definition";
import { quoteName } from "../../../sql/quote";
import { type Catalog, isAmong, type ObjectAddress } from "./catalog";
import { type Found, oidsIn } from "./found";

/** The catalogs whose rows have an owner, with the prefix of their columns and, if they take grants, their letter for `acldefault`. */
const OWNED: [source: string, prefix: string, letter?: string][] = [
  ["pg_class", "rel", `CASE relkind WHEN 'S' THEN 's' ELSE 'r' END`],
  ["pg_proc", "pro", "'f'"],
  ["pg_type", "typ", "'T'"],
  ["pg_namespace", "nsp", "'n'"],
  ["pg_collation", "coll"],
  ["pg_operator", "opr"],
  ["pg_opclass", "opc"],
  ["pg_statistic_ext", "stx"],
  ["pg_ts_dict", "dict"],
  ["pg_ts_config", "cfg"],
];

/** What GRANT calls each kind, where ALTER calls it something else. */
const GRANT_WORDS: Partial<Record<DefinitionKind, string>> = {
  partition: "TABLE",
  view: "TABLE",
  materializedView: "TABLE",
  aggregate: "FUNCTION",
};

interface Privilege {
  /** NULL for PUBLIC. */
  role: string | null;
  privilege: string;
  grantable: boolean;
  column?: string;
}

interface OwnedRow {
  address: ObjectAddress;
  identity: string | null;
  owner: string;
  revoked: Privilege[] | null;
  granted: Privilege[] | null;
  columns: Privilege[] | null;
}

/** The statements that give each definition its owner and grants again, where it has any. */
export async function readPrivileges(catalog: Catalog, found: Found[]): Promise<Map<ObjectAddress, string[]>> {
  const owned = found.filter(({ name, implied }) => !implied && name.kind !== "index");
  const queries = OWNED.map(([source, prefix, letter]) => {
    const held = explode(`${prefix}acl`);
    const usual = explode(`acldefault((${letter})::"char", ${prefix}owner)`);
    const difference = (one: string, other: string): string =>
      letter ? `CASE WHEN ${prefix}acl IS NOT NULL THEN ${listOf(`${one} EXCEPT ${other}`)} END` : "NULL::json";
    const columns = `SELECT held.*, attname AS column FROM pg_attribute, LATERAL (${explode("attacl")}) held WHERE attrelid = pg_class.oid`;
    return `SELECT '${source}:' || oid::text AS address, (pg_identify_object(tableoid, oid, 0)).identity,
        pg_get_userbyid(${prefix}owner) AS owner, ${difference(usual, held)} AS revoked, ${difference(held, usual)} AS granted,
        ${source === "pg_class" ? listOf(columns) : "NULL::json"} AS columns
      FROM ${source} WHERE ${isAmong("oid", oidsIn(source, owned))}`;
  });
  const rows = await catalog.rows<OwnedRow>(queries.join(" UNION ALL "));
  const kinds = new Map(owned.map(({ address, name }) => [address, name.kind]));
  return new Map(rows.map((row) => [row.address, statementsOf(kinds.get(row.address), row)]));
}

function explode(acl: string): string {
  return `SELECT pg_get_userbyid(nullif(grantee, 0)) AS role, privilege_type AS privilege, is_grantable AS grantable FROM aclexplode(${acl})`;
}

function listOf(query: string): string {
  return `(SELECT pg_catalog.json_agg(entry ORDER BY entry) FROM (${query}) entry)`;
}

function statementsOf(kind: DefinitionKind | undefined, row: OwnedRow): string[] {
  if (kind === undefined || row.identity === null) return [];
  const word = kind === "partition" ? "TABLE" : definitionKindWords(kind).toUpperCase();
  const target = `${GRANT_WORDS[kind] ?? word} ${row.identity}`;
  const identity = kind === "aggregate" ? row.identity.replace(/\(\)$/, "(*)") : row.identity;
  const who = ({ role }: Privilege): string => (role === null ? "PUBLIC" : quoteName(role));
  const grant = (entry: Privilege): string => {
    const what = entry.column === undefined ? entry.privilege : `${entry.privilege} (${quoteName(entry.column)})`;
    return `GRANT ${what} ON ${target} TO ${who(entry)}${entry.grantable ? " WITH GRANT OPTION" : ""}`;
  };
  return [
    `ALTER ${word} ${identity} OWNER TO ${quoteName(row.owner)}`,
    ...(row.revoked ?? []).map((entry) => `REVOKE ${entry.privilege} ON ${target} FROM ${who(entry)}`),
    ...[...(row.granted ?? []), ...(row.columns ?? [])].map(grant),
  ];
}

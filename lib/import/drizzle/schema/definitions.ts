import { cutName } from "../../../design/naming";
import { parametersClause, sequenceClauses, words } from "../../../engines/postgres/clauses";
import type { QualifiedName, SchemaDefinition, Table } from "../../../schema/schema";
import { sequenceFor } from "../../../schema/sequence";
import { sparse } from "../../../schema/sparse";
import { quoteName, quoteQualified } from "../../../sql/quote";
import { isKind, isPrimitive, optionsOf, type Step, textOf, Unreadable, unreadable, type Value } from "../code/value";
import { sequenceOptionsOf } from "./column";
import { type Reading, stepNamed } from "./reading";
import { sqlOf } from "./sql";

export function sequenceDefinition(named: QualifiedName, options: Value): SchemaDefinition {
  const sequence = sequenceFor("", { name: "", type: "bigint" }, sequenceOptionsOf(options));
  return {
    kind: "sequence",
    ...place(named),
    sql: words("CREATE SEQUENCE", quoteQualified(named), sequenceClauses(sequence)),
  };
}

/** Nothing for a view marked `existing()`, which is someone else's. */
export function viewDefinition(
  reading: Reading,
  named: QualifiedName,
  isMaterialized: boolean,
  calls: Step[],
): SchemaDefinition | undefined {
  if (stepNamed(calls, "existing")) return undefined;
  const query = reading.settled(stepNamed(calls, "as")?.args?.[0], { kind: "path", steps: [] });
  const options = [...optionsOf(stepNamed(calls, "with")?.args?.[0])].map(([key, value]) => {
    if (!isPrimitive(value)) throw unreadable(value, `its ${key}`);
    return [key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), String(value)];
  });
  // These three are MySQL's.
  const setting = (name: string, clause: string, usual?: string): string | undefined => {
    const step = stepNamed(calls, name);
    return step && clause.replace("%", textOf(step.args?.[0] ?? usual, `its ${name}`).toUpperCase());
  };
  const sql = words(
    "CREATE",
    setting("algorithm", "ALGORITHM=%"),
    setting("sqlSecurity", "SQL SECURITY %"),
    isMaterialized ? "MATERIALIZED VIEW" : "VIEW",
    reading.sqlNameOf(named),
    options.length > 0 && `WITH (${parametersClause(Object.fromEntries(options))})`,
    `AS ${sqlOf(reading, query, { qualified: true }).replace(/;$/, "")}`,
    setting("withCheckOption", "WITH % CHECK OPTION", "cascaded"),
  );
  return { kind: isMaterialized ? "materializedView" : "view", ...place(named), sql };
}

export function policyDefinition(reading: Reading, table: Table, { args = [] }: Step): SchemaDefinition {
  const [name, options] = [cutName(textOf(args[0], "its name")), optionsOf(args[1])];
  const clause = (keyword: string, key: string, write: (value: Value) => string): string | false =>
    options.get(key) !== undefined && `${keyword} ${write(options.get(key))}`;
  const keyword = (value: Value): string => textOf(value, "one of its options").toUpperCase();
  const condition = (value: Value): string => `(${sqlOf(reading, value, { qualified: true })})`;
  const sql = words(
    `CREATE POLICY ${quoteName(name)} ON ${quoteQualified(table)}`,
    clause("AS", "as", keyword),
    clause("FOR", "for", keyword),
    clause("TO", "to", (roles) => (Array.isArray(roles) ? roles : [roles]).map(roleSql).join(", ")),
    clause("USING", "using", condition),
    clause("WITH CHECK", "withCheck", condition),
  );
  return { kind: "policy", ...place({ schema: table.schema, name }), on: table.name, sql };
}

/** Neon's helper, as the calls of `pgPolicy` that it stands for. */
export function crudPolicies({ args = [], site }: Step): Step[] {
  const options = optionsOf(args[0]);
  const to = options.get("role");
  const roles = (Array.isArray(to) ? to : [to]).map(roleName).join("-");
  const policy = (command: string, key: string, clauses: string[]): Step[] => {
    const condition = options.get(key);
    if (condition === undefined) throw new Unreadable(`it lacks the option ${key}`);
    const given: [string, Value][] = clauses.map((clause) => [clause, condition]);
    const all = new Map<string, Value>([["for", command], ["to", to], ...given]);
    return condition === null ? [] : [{ name: "pgPolicy", args: [`crud-${roles}-policy-${command}`, all], site }];
  };
  return [
    ...policy("select", "read", ["using"]),
    ...policy("insert", "modify", ["withCheck"]),
    ...policy("update", "modify", ["using", "withCheck"]),
    ...policy("delete", "modify", ["using"]),
  ];
}

/** The roles that Drizzle ships for Neon and Supabase. */
const HOST_ROLES = new Map([
  ["anonRole", "anon"],
  ["anonymousRole", "anonymous"],
  ["authenticatedRole", "authenticated"],
  ["postgresRole", "postgres_role"],
  ["serviceRole", "service_role"],
  ["supabaseAuthAdminRole", "supabase_auth_admin"],
]);

function roleName(role: Value): string {
  const [step] = isKind(role, "path") ? role.steps : [];
  return step?.args ? textOf(step.args[0], "its role") : (HOST_ROLES.get(step?.name ?? "") ?? textOf(role, "its role"));
}

function roleSql(role: Value): string {
  const name = roleName(role);
  return /^(public|current_role|current_user|session_user)$/.test(name) ? name.toUpperCase() : quoteName(name);
}

function place({ schema, name }: QualifiedName): { schema?: string; name: string } {
  return { ...sparse({ schema: schema !== "public" && schema }), name };
}

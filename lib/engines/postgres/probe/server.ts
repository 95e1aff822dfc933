import { displayName, nameKey, type QualifiedName } from "../../../schema/schema";
import { quoteName, quoteQualified } from "../../../sql/quote";
import type { Session } from "../connect/database";
import type { Diff } from "../plan/diff";
import { originalOf } from "../plan/goal/goal";
import { type Change, type Obstacle, type Rule, type Step, tableOf } from "../plan/steps/step";
import { summarize } from "../plan/steps/summary";

interface Facts {
  role: string;
  /** The relations whose owner this role is not, with that owner. */
  foreign: (QualifiedName & { owner: string })[];
  closedSchemas: string[];
  extensions: string[];
  columnGrants: (QualifiedName & { column: string; grant: string; to: string })[];
}

const FACTS = `SELECT current_user::text AS role,
  (SELECT coalesce(json_agg(json_build_object('schema', nspname, 'name', relname, 'owner', pg_get_userbyid(relowner))), '[]')
   FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
   WHERE relkind IN ('r', 'p', 'v', 'm') AND pg_class.oid >= 16384 AND NOT pg_has_role(relowner, 'USAGE')) AS foreign,
  (SELECT coalesce(json_agg(nspname), '[]') FROM pg_namespace WHERE NOT has_schema_privilege(oid, 'CREATE')) AS "closedSchemas",
  (SELECT coalesce(json_agg(name), '[]') FROM pg_available_extensions WHERE $1) AS extensions,
  (SELECT coalesce(json_agg(json_build_object('schema', nspname, 'name', relname, 'column', attname, 'grant', privilege_type,
     'to', coalesce(quote_ident(pg_get_userbyid(nullif(grantee, 0))), 'PUBLIC') || CASE WHEN is_grantable THEN ' WITH GRANT OPTION' ELSE '' END)), '[]')
   FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace, aclexplode(attacl)
   WHERE $2 AND attacl IS NOT NULL AND NOT attisdropped) AS "columnGrants"`;

/** What this server or this role cannot do. It also gives each column that is made anew the grants that it has now. */
export async function askServer(session: Session, diff: Diff, steps: Step[], version: number): Promise<Obstacle[]> {
  const isExtension = ({ change }: Step): boolean =>
    change.kind === "createDefinition" && change.definition.kind === "extension";
  const rebuilt = steps.flatMap(({ change, role }) => (change.kind === "addColumn" && role ? [change] : []));
  const [facts] = await session.query<Facts>(FACTS, [steps.some(isExtension), rebuilt.length > 0]);
  if (!facts) return [];
  for (const change of rebuilt) {
    const pair = diff.pairs.get(nameKey(change.table));
    const name = pair && originalOf(pair, change.column)?.name;
    change.grants = facts.columnGrants
      .filter((held) => pair && nameKey(held) === nameKey(pair.original) && held.column === name)
      .map(
        ({ grant, to }) =>
          `GRANT ${grant} (${quoteName(change.column.name)}) ON ${quoteQualified(change.table)} TO ${to}`,
      );
  }

  const owners = new Map(facts.foreign.map((relation) => [nameKey(relation), relation.owner]));
  const told = new Set<string>();
  return steps.flatMap((step) => {
    const message = refusalOf(step, diff, facts, owners, version);
    // One step that is sure to run is enough to carry a message.
    if (message === undefined || told.has(message)) return [];
    if (!step.destructive) told.add(message);
    return [{ step, message }];
  });
}

function refusalOf(
  step: Step,
  diff: Diff,
  facts: Facts,
  owners: Map<string, string>,
  version: number,
): string | undefined {
  const { change } = step;
  const definition = "definition" in change ? change.definition : undefined;
  const table =
    tableOf(change) ??
    (definition && /view$/i.test(definition.kind)
      ? { schema: definition.schema ?? "public", name: definition.name }
      : undefined);
  const original =
    table && (diff.pairs.get(nameKey(table))?.original ?? (change.kind === "dropDefinition" ? table : undefined));
  const owner = original && owners.get(nameKey(original));
  if (original && owner !== undefined)
    return `The role ${facts.role} may not change ${displayName(original)}, which belongs to ${owner}. Connect as its owner, or as a member of that role.`;
  const schema = schemaToCreateIn(change);
  if (schema !== undefined && facts.closedSchemas.includes(schema))
    return `The role ${facts.role} may not create anything in the schema ${schema}. Grant it CREATE there, or connect as another role.`;
  if (
    change.kind === "createDefinition" &&
    definition?.kind === "extension" &&
    !facts.extensions.includes(definition.name)
  )
    return `The design needs the extension ${definition.name}, which this server does not have. Install it there, or take it out of the design.`;
  const [feature, since] = featuresOf(change).find(([, needed]) => needed > version) ?? [];
  return feature && `${summarize(step)}: ${feature} needs PostgreSQL ${since}, and this server runs ${version}.`;
}

function schemaToCreateIn(change: Change): string | undefined {
  if (change.kind === "createTable" || (change.kind === "addRule" && change.rule.kind === "index"))
    return change.table.schema;
  if (change.kind === "createEnum") return change.enum.schema;
  if (change.kind !== "createDefinition" || change.definition.on !== undefined) return undefined;
  return ["schema", "extension", "cast"].includes(change.definition.kind)
    ? undefined
    : (change.definition.schema ?? "public");
}

function featuresOf(change: Change): [words: string, since: number][] {
  const rules: Rule[] =
    change.kind === "createTable" ? change.constraints : change.kind === "addRule" ? [change.rule] : [];
  const columns =
    change.kind === "createTable" ? change.table.columns : change.kind === "addColumn" ? [change.column] : [];
  const has = (flag: string): boolean =>
    rules.some((rule) => Object.entries(rule).some(([key, value]) => key === flag && value));
  const features: [boolean, string, number][] = [
    [has("nullsNotDistinct"), "NULLS NOT DISTINCT", 15],
    [has("onDeleteColumns"), "a column list for ON DELETE", 15],
    [has("withoutOverlaps") || has("period"), "a key over periods", 18],
    [has("notEnforced"), "NOT ENFORCED", 18],
    [
      columns.some(({ generation }) => generation?.kind === "expression" && generation.virtual),
      "a virtual generated column",
      18,
    ],
  ];
  return features.flatMap(([isUsed, words, since]) => (isUsed ? [[words, since]] : []));
}

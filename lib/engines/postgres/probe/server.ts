import type { Rule } from "../../../schema/rule";
import { displayName, nameKey, type QualifiedName } from "../../../schema/schema";
import type { Session } from "../connect/database";
import type { Planned } from "../plan";
import type { Change } from "../plan/steps/change";
import { tableOf } from "../plan/steps/change";
import type { Obstacle, Step } from "../plan/steps/step";
import type { Facts } from "./facts";

interface Rights {
  role: string;
  /** The relations whose owner this role is not, with that owner. */
  foreign: (QualifiedName & { owner: string; mayTrigger: boolean })[];
  closedSchemas: string[];
}

const FACTS = `SELECT current_user::text AS role,
  (SELECT coalesce(json_agg(json_build_object('schema', nspname, 'name', relname, 'owner', pg_get_userbyid(relowner),
     'mayTrigger', has_table_privilege(pg_class.oid, 'TRIGGER'))), '[]')
   FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
   WHERE relkind IN ('r', 'p', 'v', 'm') AND pg_class.oid >= 16384 AND NOT pg_has_role(relowner, 'USAGE')) AS foreign,
  (SELECT coalesce(json_agg(nspname), '[]') FROM pg_namespace WHERE NOT has_schema_privilege(oid, 'CREATE')) AS "closedSchemas"`;

/** What this server or this role cannot do. */
export async function askServer(
  session: Session,
  planned: Planned,
  { extensions }: Facts,
  version: number,
): Promise<Obstacle[]> {
  const { steps } = planned;
  const [rights] = await session.query<Rights>(FACTS);
  if (!rights) return [];
  const facts = { ...rights, extensions };
  const owners = new Map(facts.foreign.map((relation) => [nameKey(relation), relation.owner]));
  const told = new Set<string>();
  return steps.flatMap((step) => {
    const message = refusalOf(step, planned, facts, owners, version);
    // One step that is sure to run is enough to carry a message.
    if (message === undefined || told.has(message)) return [];
    if (!step.destructive) told.add(message);
    return [{ stepId: step.id, message }];
  });
}

function refusalOf(
  step: Step,
  planned: Planned,
  facts: Rights & Pick<Facts, "extensions">,
  owners: Map<string, string>,
  version: number,
): string | undefined {
  const { change } = step;
  const definition = "definition" in change ? change.definition : undefined;
  const table =
    tableOf(change) ??
    (definition && (definition.kind === "view" || definition.kind === "materializedView")
      ? { schema: definition.schema ?? "public", name: definition.name }
      : undefined);
  const original =
    table && (planned.pairs.get(nameKey(table))?.original ?? (change.kind === "dropDefinition" ? table : undefined));
  const owner = original && owners.get(nameKey(original));
  const isAllowed =
    change.kind === "createDefinition" &&
    definition?.kind === "trigger" &&
    facts.foreign.some((one) => one.mayTrigger && original && nameKey(one) === nameKey(original));
  if (original && owner !== undefined && !isAllowed)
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
  return feature && `${step.summary}: ${feature} needs PostgreSQL ${since}, and this server runs ${version}.`;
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

import { definitionKey } from "../../../design/definition";
import { hasIndex } from "../../../schema/rule";
import type { Access, QualifiedName, SchemaDefinition } from "../../../schema/schema";
import { displayName, nameKey, qualifiedName } from "../../../schema/schema";
import { outerTokens } from "../../../sql/brackets";
import { quoteName, quoteText } from "../../../sql/quote";
import { codeTokens, isWord } from "../../../sql/tokens";
import { nameDefinition } from "../../../upgrade/names";
import type { Planned } from "../plan";
import { type Relation, relationsOf } from "../plan/live/relations";
import { locksOf } from "../plan/locks";
import { foreignKeyTarget } from "../plan/parts/partition";
import { sequenceOf } from "../plan/parts/sequence";
import type { SetAccess } from "../plan/steps/access-change";
import { type Change, tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";

/** A right that a step takes. */
export interface Right {
  /** SQL that is false where the connected role lacks it, and NULL for what the upgrade is still to make. */
  test: string;
  /** A host may allow what the catalog does not. Where this statement runs, the role has the right after all. */
  trial?: string;
  /** Completes "The role ann may not", and gives the way out. */
  refusal: string;
}

const IS_SUPERUSER = "current_setting('is_superuser')::boolean";
const MAY_CREATE = "has_database_privilege(current_database(), 'CREATE')";

const TO_MAP_KEYS: Right = {
  test: "has_database_privilege(current_database(), 'TEMPORARY')",
  refusal: "make the temporary table in which a refactoring keeps its keys. Grant it TEMPORARY on the database.",
};

/** Knows who owns what in one database. */
export class NeededRights {
  private readonly owners = new Map<string, string | undefined>();

  constructor(private readonly planned: Planned) {
    const { original, alignment } = planned;
    for (const table of original.tables) this.owners.set(nameKey(table), table.access?.owner);
    for (const type of alignment.schema.enums) this.owners.set(`enum ${nameKey(type)}`, type.access?.owner);
    for (const definition of alignment.schema.definitions) {
      this.owners.set(definitionKey(definition), definition.access?.owner);
      for (const { relation } of relationsOf(planned).own(definition))
        this.owners.set(nameKey(relation), definition.access?.owner);
    }
  }

  of(step: Step): Right[] {
    const { change } = step;
    const schema = schemaToCreateIn(change);
    const owner = newOwnerOf(change);
    return [
      ...this.ownerships(step).map((right) => ({
        ...right,
        test: [right.test, ...this.alternatives(change)].join(" OR "),
      })),
      ...(schema === undefined ? [] : [toCreateIn(schema)]),
      ...(owner === undefined ? [] : [this.toActAs(owner)]),
      ...this.references(change),
      ...(change.kind === "moveRows" && (change.stage === "keys" || change.creates) ? [TO_MAP_KEYS] : []),
      ...(change.kind === "createDefinition" ? toDefine(change.definition) : []),
    ];
  }

  /** What a step changes or adds to has to be the role's own. */
  private ownerships(step: Step): Right[] {
    const { change } = step;
    const all = relationsOf(this.planned);
    const part = change.kind === "comment" || change.kind === "setAccess" ? change.on : change;
    const definition = "definition" in part ? part.definition : undefined;
    const table = tableOf(change);
    // A new partition, a child under INHERITS and statistics all attach to the first table that they lock.
    const attaches =
      change.kind === "createTable" || definition?.kind === "partition" || definition?.kind === "statistics";
    const relations = attaches ? locksOf(this.planned, step).slice(0, 1) : table ? all.find(table) : [];
    const parents =
      change.kind === "alterDefinition"
        ? change.alterations.flatMap((one) => ("parent" in one ? all.find(one.parent) : []))
        : [];
    const owned: [key: string, name: string][] = [...relations, ...parents].map(({ relation }) => [
      nameKey(relation),
      displayName(relation),
    ]);
    const type = "enum" in part ? part.enum : enumRenamedBy(change);
    if (type) owned.push([`enum ${nameKey(type)}`, `the enum ${displayName(type)}`]);
    if (definition) owned.push([definitionKey(definition), `the ${nameDefinition(definition)}`]);
    if (definition?.kind === "publicationTable")
      owned.push([definitionKey({ kind: "publication", name: definition.name }), `the publication ${definition.name}`]);
    return owned.flatMap(([key, name]) => {
      const owner = this.owners.get(key);
      if (owner === undefined) return [];
      return {
        test: `pg_has_role(${quoteText(owner)}, 'USAGE')`,
        refusal: `change ${name}, which belongs to ${owner}. Connect as its owner, or as a member of that role.`,
      };
    });
  }

  /** What does in place of owning. */
  private alternatives(change: Change): string[] {
    const name = tableOf(change);
    const [table] = name ? relationsOf(this.planned).find(name) : [];
    if (change.kind === "setAccess") return toPassOn(change, table);
    const part = change.kind === "comment" ? change.on : change;
    if (!table || !("definition" in part)) return [];
    // Supabase lets a role manage the policies and drop the triggers of tables that it lists in two settings.
    const isListed = (setting: string): string =>
      `coalesce(nullif(current_setting('supautils.${setting}', true), '')::jsonb -> current_user::text
        ? ${quoteText(`${table.relation.schema}.${table.relation.name}`)}, false)`;
    if (part.definition.kind === "policy") return [isListed("policy_grants")];
    if (part.definition.kind !== "trigger") return [];
    if (change.kind === "createDefinition") return [`has_table_privilege(${oidOf(table.relation)}, 'TRIGGER')`];
    return change.kind === "dropDefinition" ? [isListed("drop_trigger_grants")] : [];
  }

  private references(change: Change): Right[] {
    const all = relationsOf(this.planned);
    const key = change.kind === "addRule" && change.rule.kind === "foreignKey" ? change.rule : undefined;
    const isDefined = change.kind === "createDefinition" && change.definition.kind === "constraint";
    const name = isDefined ? foreignKeyTarget(change.definition) : key?.target;
    return (name ? all.find(name) : []).flatMap((target) => {
      const { relation } = target;
      if (this.owners.get(nameKey(relation)) === this.planned.original.server?.role) return [];
      const columns = key?.targetColumns.map((column) => quoteText(all.columnBefore(target, column)));
      const granted = `SELECT ${columns ? "bool_and" : "bool_or"}(has_column_privilege(attrelid, attnum, 'REFERENCES'))
        FROM pg_attribute WHERE attrelid = ${oidOf(relation)} AND ${columns ? `attname IN (${columns.join(", ")})` : "attnum > 0"}`;
      return {
        test: `has_schema_privilege(${quoteText(relation.schema)}, 'USAGE') AND (${granted})`,
        refusal: `point a foreign key at ${displayName(relation)}. Have its owner grant it REFERENCES on that table, and USAGE on the schema ${relation.schema}.`,
      };
    });
  }

  private toActAs(role: string): Right {
    const way = (this.planned.original.server?.version ?? 0) >= 16 ? "SET" : "MEMBER";
    return {
      test: `(SELECT pg_has_role(oid, '${way}') FROM pg_roles WHERE rolname = ${quoteText(role)})`,
      refusal: `act for the role ${role}, which is to own something or to have default privileges. Make it a member of that role.`,
    };
  }
}

/** Unlike a cast to regclass, this needs no right to the schema. */
function oidOf({ schema, name }: QualifiedName): string {
  return `(SELECT pg_class.oid FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE nspname = ${quoteText(schema)} AND relname = ${quoteText(name)})`;
}

/** By its new name. */
function enumRenamedBy(change: Change): QualifiedName | undefined {
  if (change.kind !== "rename") return undefined;
  return change.object === "enum" ? change.to : change.object === "label" ? change.owner : undefined;
}

/** Who holds privileges WITH GRANT OPTION can give them, and take them back. */
function toPassOn({ on, edit }: SetAccess, table: Relation | undefined): string[] {
  const isSchema = on.kind === "definition" && on.definition.kind === "schema";
  const has = isSchema
    ? `has_schema_privilege(to_regnamespace(${quoteText(quoteName(on.definition.name))})`
    : on.kind === "table" && table && `has_table_privilege(${oidOf(table.relation)}`;
  if (!has || edit.kind === "owner") return [];
  const tests = edit.grants.map(({ privilege }) => `${has}, ${quoteText(`${privilege} WITH GRANT OPTION`)})`);
  return tests.length > 0 ? [tests.join(" AND ")] : [];
}

function toCreateIn(schema: string): Right {
  return {
    test: `has_schema_privilege(to_regnamespace(${quoteText(quoteName(schema))}), 'CREATE')`,
    refusal: `create anything in the schema ${schema}. Grant it CREATE there, or connect as another role.`,
  };
}

/** A new name counts as something new, and so do the index of a key and the sequence of a column. */
function schemaToCreateIn(change: Change): string | undefined {
  switch (change.kind) {
    case "createTable":
      return change.table.schema;
    case "addRule":
      return hasIndex(change.rule) ? change.table.schema : undefined;
    case "addColumn":
    case "setGeneration": {
      const isKept = change.kind === "setGeneration" && change.from?.kind === change.column.generation?.kind;
      return sequenceOf(change.column) && !isKept ? change.table.schema : undefined;
    }
    case "rename":
      return ["table", "index", "sequence"].includes(change.object) || change.from.schema !== change.to.schema
        ? change.to.schema
        : undefined;
    case "createEnum":
      return change.enum.schema;
    case "createDefinition": {
      const { kind, on } = change.definition;
      const isOutside =
        ["schema", "extension", "cast", "publication"].includes(kind) || (on !== undefined && kind !== "index");
      return isOutside ? undefined : qualifiedName(change.definition).schema;
    }
    default:
      return undefined;
  }
}

function newOwnerOf(change: Change): string | undefined {
  if (change.kind === "setAccess")
    return change.on.kind === "defaults"
      ? change.on.defaults.creator
      : change.edit.kind === "owner"
        ? change.edit.to
        : undefined;
  const made: { access?: Access } | false =
    (change.kind === "createTable" && change.table) ||
    (change.kind === "createEnum" && change.enum) ||
    (change.kind === "createDefinition" && !change.inPlace && change.definition);
  return made ? made.access?.owner : undefined;
}

function toDefine({ kind, name, sql }: SchemaDefinition): Right[] {
  const tokens = outerTokens(codeTokens(sql));
  switch (kind) {
    case "schema":
      return [
        {
          test: MAY_CREATE,
          refusal: `create the schema ${name}. Grant it CREATE on the database, or create the schema first.`,
        },
      ];
    case "extension":
      return [
        {
          test: `${MAY_CREATE} AND (SELECT bool_or(trusted OR NOT superuser) FROM pg_available_extension_versions
            WHERE name = ${quoteText(name)} AND version = (SELECT default_version FROM pg_available_extensions WHERE name = ${quoteText(name)}))`,
          trial: `CREATE EXTENSION ${quoteName(name)} CASCADE`,
          refusal: `create the extension ${name}. Have a superuser create it first, or switch it on in your host's console.`,
        },
      ];
    case "publication": {
      const takesAll = tokens.some((token) => isWord(token, "tables"));
      return [
        {
          test: takesAll ? IS_SUPERUSER : MAY_CREATE,
          trial: `CREATE PUBLICATION modelwright_trial${takesAll ? " FOR ALL TABLES" : ""}`,
          refusal: `create the publication ${name}, which takes ${takesAll ? "a superuser" : "CREATE on the database"}. Have a role that may create it first.`,
        },
      ];
    }
    case "operatorClass":
      return [{ test: IS_SUPERUSER, refusal: `create the operator class ${name}. Have a superuser create it first.` }];
    case "function":
    case "procedure": {
      const language = tokens.findLast((_, place) => isWord(tokens[place - 1], "language"))?.value ?? "sql";
      return [
        {
          test: `(SELECT lanpltrusted AND has_language_privilege(oid, 'USAGE') FROM pg_language WHERE lanname = ${quoteText(language)})`,
          refusal: `write routines in the language ${language}. Have a superuser create them first, or grant USAGE on a trusted language.`,
        },
      ];
    }
    default:
      return [];
  }
}

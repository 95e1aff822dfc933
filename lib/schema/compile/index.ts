import type { BelongsTo, Polymorphic } from "../../design/association";
import type { Design, DesignEnum } from "../../design/design";
import { type Dialect, dialectOf } from "../../design/dialect";
import type { ColumnId, Id } from "../../design/id";
import { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { cutName, statedName, tableNameOf } from "../../design/naming";
import { quoteName } from "../../sql/quote";
import type { Column, EnumType, Schema, SchemaDefinition, Table } from "../schema";
import { sparse } from "../sparse";
import { addAccessAndIdentity, compileAccess, compileDefaults, compileDefinitionAccess } from "./access";
import { addInheritedColumns, addOwnColumns, addTimestamps } from "./columns";
import { fitToMysql, fitToSqlite } from "./dialects";
import { type Context, type Draft, draftMembersOf, draftOf } from "./draft";
import { compileJoinTable, type JoinTable } from "./join-table";
import { addLinkColumns, addLinkRules, linksOf, pairOf, type Reference, referencesOf } from "./links";
import { reusableDrafts } from "./reuse";
import { addFieldRules, addListedRules, addPrimaryKey } from "./rules";

export type { JoinSide, JoinTable } from "./join-table";
export type { Reference } from "./links";

/** A design's schema, with the way from each part of the design to what it made. `modelId` may be any model of a family. */
export interface Compilation {
  schema: Schema;
  lineage: Lineage;
  /** What a later compilation may start from. */
  context: Context;
  /** An abstract model has none. */
  tableOf(modelId: Id): Table | undefined;
  columnOf(modelId: Id, columnId: ColumnId): Column | undefined;
  typeColumnOf(modelId: Id): Column | undefined;
  /** One for a belongs-to, and one for each target of a polymorphic association. */
  referencesOf(modelId: Id, association: BelongsTo | Polymorphic): Reference[];
  pairOf(modelId: Id, association: Polymorphic): { id: Column; type: Column } | undefined;
  /** `modelId` is on the side that declares the association. */
  joinTableOf(modelId: Id, associationId: Id): JoinTable | undefined;
}

/** The tables that a design stands for. It never throws: what a broken design cannot make is left out, and `findProblems` says why. */
export function compile(design: Design): Schema {
  return compilation(design).schema;
}

/** The tables that an edit since `earlier` left alone are the same objects as there, and cost no time. */
export function compilation(design: Design, earlier?: Compilation): Compilation {
  const context = draftTables(design, earlier?.context);
  const drafts = [...context.drafts.values()];
  const joins = new Map<string, JoinTable>();
  for (const draft of drafts) {
    for (const model of draft.members) {
      for (const association of model.associations) {
        const join = association.kind === "manyToMany" && compileJoinTable(context, draft, model, association);
        if (join) joins.set(`${draft.base.id}.${association.id}`, join);
      }
    }
  }

  const tables = [...drafts, ...joins.values()].map(({ table }) => table);
  const enums = design.dialect ? [] : design.enums.map(compileEnum);
  if (design.dialect === "mysql") for (const { table } of joins.values()) fitToMysql(table);
  return {
    schema: {
      ...(design.dialect && { dialect: design.dialect }),
      tables,
      enums,
      definitions: compileDefinitions(design, [...tables, ...enums]),
      ...compileDefaults(design),
    },
    lineage: context.lineage,
    context,
    tableOf: (modelId) => draftOf(context, modelId)?.table,
    columnOf: (modelId, columnId) => draftOf(context, modelId)?.columns.get(columnId),
    typeColumnOf: (modelId) => draftOf(context, modelId)?.typeColumn,
    referencesOf(modelId, association) {
      const draft = draftOf(context, modelId);
      return draft ? referencesOf(context, { draft, association }) : [];
    },
    pairOf(modelId, association) {
      const draft = draftOf(context, modelId);
      return draft && pairOf(draft, association);
    },
    joinTableOf: (modelId, associationId) => joins.get(`${draftOf(context, modelId)?.base.id}.${associationId}`),
  };
}

function draftTables(design: Design, earlier: Context | undefined): Context {
  const lineage = new Lineage(design.models);
  const bases = design.models.filter((model) => lineage.baseOf(model) === model);
  const isAlike = earlier?.design.enums === design.enums && earlier.design.dialect === design.dialect;
  const kept = isAlike ? reusableDrafts(earlier, lineage, bases) : undefined;
  const context: Context = {
    design,
    lineage,
    drafts: new Map(bases.map((base) => [base.id, kept?.get(base.id) ?? startDraft(dialectOf(design), lineage, base)])),
  };
  const drafts = [...context.drafts.values()].filter(({ base }) => !kept?.has(base.id));

  for (const draft of drafts) addOwnColumns(context, draft);
  addLinkColumns(context, drafts.flatMap(linksOf));
  for (const draft of drafts) {
    addTimestamps(context, draft);
    addPrimaryKey(draft);
  }
  const inheritanceDone = new Set<Draft>();
  for (const draft of drafts) {
    addInheritedColumns(context, draft, inheritanceDone);
    // A child's key may be made of inherited columns, which it has only now.
    if (draft.table.constraints.length === 0) addPrimaryKey(draft);
  }
  for (const draft of drafts) {
    addFieldRules(draft);
    for (const link of linksOf(draft)) addLinkRules(context, link);
    addListedRules(draft);
    addAccessAndIdentity(draft);
    if (design.dialect === "sqlite") fitToSqlite(draft.table);
    if (design.dialect === "mysql") fitToMysql(draft.table);
  }
  return context;
}

function startDraft(dialect: Dialect, lineage: Lineage, base: Model): Draft {
  const line = [base, ...lineage.ancestorsOf(base)];
  const { inheritsIds: _inheritsIds, replicaIdentity: _replicaIdentity, ...options } = base.options ?? {};
  return {
    dialect,
    base,
    members: draftMembersOf(lineage, base),
    key: line.find((model) => model.key)?.key ?? { kind: "generated", type: "bigint" },
    columns: new Map(),
    requiredBy: new Map(),
    table: {
      origin: { id: base.id, label: base.name, modelId: base.id },
      schema: cutName(line.find((model) => model.schema)?.schema ?? "public"),
      name: base.table === undefined ? tableNameOf(base) : statedName(base.table, dialect),
      columns: [],
      indexes: [],
      constraints: [],
      ...sparse({ ...options, comment: base.comment || undefined, external: base.external }),
    },
  };
}

function compileEnum({ id, name, schema, labels, comment, access, external }: DesignEnum): EnumType {
  return {
    origin: { id, label: name },
    schema: cutName(schema ?? "public"),
    name: cutName(name),
    labels: labels.map((label) => ({ origin: { id: label.id, label: label.name }, name: label.name })),
    ...sparse({ comment: comment || undefined, external }),
    ...compileAccess(access, "types"),
  };
}

/** The listed definitions, after one for each schema that is used but not listed. One that holds only what is external is external too. */
function compileDefinitions(design: Design, inhabitants: (Table | EnumType)[]): SchemaDefinition[] {
  const listed = design.definitions.map((given): SchemaDefinition => {
    const { id, access: _access, external, ...definition } = given;
    return {
      origin: { id, label: definition.name },
      ...definition,
      ...sparse({ external }),
      ...compileDefinitionAccess(given),
    };
  });
  if (dialectOf(design) !== "postgres") return listed;
  const all = [...inhabitants, ...listed];
  const unlisted = new Set(all.flatMap(({ schema }) => schema ?? []));
  // What is on a table is in that table's schema, whoever owns the schema.
  const own = new Set(["public", ...all.flatMap((part) => (part.external || "on" in part ? [] : (part.schema ?? [])))]);
  const foreign = new Set(
    all.flatMap(({ external, schema }) => (external && schema && !own.has(schema) ? schema : [])),
  );
  const { publicSchema } = design.access ?? {};
  if (publicSchema) unlisted.add("public");
  for (const { kind, name } of listed) if (kind === "schema") unlisted.delete(name);
  const schemaOf = (name: string): SchemaDefinition => ({
    kind: "schema",
    name,
    sql: `CREATE SCHEMA ${quoteName(name)}`,
    ...sparse({ external: foreign.has(name) }),
    ...(name === "public" && compileAccess(publicSchema, "schemas")),
  });
  return [...[...unlisted].map(schemaOf), ...listed];
}

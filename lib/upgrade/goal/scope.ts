import { ModelwrightError } from "../../design/error";
import { enumTypeSql } from "../../design/field-type";
import type { Compilation } from "../../schema/compile";
import { nameKey, type Schema } from "../../schema/schema";
import type { Bindings } from "../match/bindings";

/** The tables in which other tools record their migrations and locks. */
export const BOOKKEEPING =
  `schema_migrations ar_internal_metadata data_migrations _prisma_migrations __drizzle_migrations
  flyway_schema_history schema_version databasechangelog databasechangeloglock alembic_version django_migrations
  knex_migrations knex_migrations_lock kysely_migration kysely_migration_lock SequelizeMeta SequelizeData typeorm_metadata
  migrations pgmigrations goose_db_version gorp_migrations atlas_schema_revisions __EFMigrationsHistory _sqlx_migrations
  __diesel_schema_migrations seaql_migrations mikro_orm_migrations doctrine_migration_versions phinxlog schema_info
  adonis_schema adonis_schema_versions spatial_ref_sys`.split(/\s+/);

/** Whether the journal's design and this one have a table's id in common. Two designs may share a database. */
export function isSameDesign(bindings: Bindings, wanted: Schema): boolean {
  const ids = new Set(bindings.tables.map(({ id }) => id));
  return wanted.tables.some(({ origin }) => origin !== undefined && ids.has(origin.id));
}

/** The tables of these models, their join tables, and the enums and schemas that those need. */
export function limitTo({ schema, lineage, tableOf }: Compilation, names: string[]): Schema {
  const tables = new Set(
    names.map((name) => {
      const model = lineage.models.find((candidate) => candidate.name === name);
      const table = model && tableOf(model.id);
      if (!table) throw new ModelwrightError(`The design has no model named ${name} that has a table.`);
      return table;
    }),
  );
  const keys = new Set([...tables].map(nameKey));
  for (const table of schema.tables.filter(({ origin }) => origin?.memberId !== undefined)) {
    const targets = table.constraints.flatMap((rule) => (rule.kind === "foreignKey" ? [nameKey(rule.target)] : []));
    const owner = tableOf(table.origin?.modelId ?? "");
    if (owner && tables.has(owner) && targets.every((key) => keys.has(key))) tables.add(table);
  }
  const types = new Set([...tables].flatMap((table) => table.columns.map(({ type }) => type.replace(/(\[\])+$/, ""))));
  const enums = schema.enums.filter((type) => types.has(enumTypeSql(type)));
  const used = new Set([...tables, ...enums].map((item) => item.schema));
  return {
    tables: [...tables],
    enums,
    definitions: schema.definitions.filter(({ kind, name }) => kind === "schema" && used.has(name)),
  };
}

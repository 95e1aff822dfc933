import type { Design } from "../../design/design";
import { type Dialect, dialectOf } from "../../design/dialect";
import type { Id } from "../../design/id";
import { singular } from "../../design/inflection";
import type { Model } from "../../design/model";
import { type Compilation, compilation } from "../../schema/compile";
import type { Column, EnumType, QualifiedName, SchemaDefinition, Table } from "../../schema/schema";
import { camelName, KEYWORDS, pascalName, Scope } from "../typescript/identifier";
import { DRIZZLE_DIALECTS } from "./dialects";

/** What the exported files import, declare or use as globals. They share one scope, since index.ts exports them all. */
const TOP_LEVEL =
  `bigint bigserial bit boolean char check cidr customType date doublePrecision foreignKey halfvec index inet
  integer interval json jsonb line macaddr macaddr8 numeric pgEnum pgSchema pgTable point primaryKey real serial smallint
  smallserial sql table text time timestamp unique uniqueIndex uuid varchar vector many one relations custom customize
  afterCommit byteaListText pgMaterializedView pgPolicy pgSequence pgView DuplicateRecordError MalformedKeyError
  MissingParentError RecordInUseError RecordJson database factory registerModels transaction useDatabase withDatabase schemaTables rowTypes
  Array Date Error JSON Number Object Promise String Uint8Array BaseRecord ModelDefinition
  JsonOptions NestedRecord ReadMany ReadOne RecordError RecordFactory RecordNotFound RecordTypes ToMany ToOne ValidationError`.split(
    /\s+/,
  );

/** The members of a record, of a Drizzle table and of any object. `then` would make a record look like a promise. */
export const RESERVED_PROPERTIES =
  `addError afterCommit afterDestroy afterSave afterValidation assign becomes beforeDestroy beforeSave
  beforeValidation changes destroy errors isDestroyed isNewRecord reload save savedChanges toJSON update validate enableRLS
  getSQL shouldOmitSQLParens constructor hasOwnProperty isPrototypeOf propertyIsEnumerable then toLocaleString toString
  valueOf`.split(/\s+/);

/** A design with its schema, and the name that each part has in the exported code. */
export class Names {
  readonly dialect: Dialect;
  readonly scope: Scope;
  private readonly classes = new Map<Id, string>();
  /** By schema, then by name. */
  private readonly tables = new Map<string, Map<string, { variable: string; keys: Map<string, string> }>>();
  private readonly properties = new Map<string, string>();
  private readonly joinRows = new Map<Table, string>();
  private readonly enums = new Map<EnumType, { variable: string; type: string }>();
  readonly schemas = new Map<string, string>();
  /** The views and sequences. */
  readonly definitions = new Map<SchemaDefinition, string>();

  constructor(
    readonly design: Design,
    readonly compiled: Compilation = compilation(design),
    /** The names that model files have given to classes, columns and associations, by their ids. */
    readonly given: ReadonlyMap<string, string> = new Map(),
  ) {
    this.dialect = dialectOf(design);
    const { imports, ruleType } = DRIZZLE_DIALECTS[this.dialect];
    const makesUuids = design.models.some(({ fields }) => fields.some(({ defaultFn }) => defaultFn === "uuid"));
    this.scope = new Scope([...KEYWORDS, ...TOP_LEVEL, ...imports, ruleType, ...(makesUuids ? ["crypto"] : [])]);
    const { tables, enums } = this.compiled.schema;
    for (const model of design.models) {
      const name = pascalName(model.name);
      this.classes.set(
        model.id,
        given.get(model.id) ?? this.scope.claim([name, `${name}Model`], (claimed) => this.companions(model, claimed)),
      );
    }
    const fieldNames = new Map(
      design.models.flatMap((model) => model.fields.map(({ id, name }) => [id, name] as const)),
    );
    // Where two schemas have a table of one name, the one in `public` keeps it.
    for (const table of tables.toSorted((a, b) => Number(a.schema !== "public") - Number(b.schema !== "public"))) {
      const name = camelName(table.name);
      const fallback = table.schema === "public" ? `${name}Table` : camelName(`${table.schema} ${table.name}`);
      const variable = this.scope.claim([name, fallback], (claimed) => [`${claimed}Relations`]);
      const named = { variable, keys: this.columnKeys(table, fieldNames) };
      this.tables.set(table.schema, (this.tables.get(table.schema) ?? new Map()).set(table.name, named));
      if (table.origin?.memberId !== undefined)
        this.joinRows.set(table, this.scope.claim([`${pascalName(singular(table.name))}Row`]));
    }
    for (const type of enums) {
      const name = pascalName(type.name);
      const variable = this.scope.claim([`${camelName(type.name)}Enum`]);
      this.enums.set(type, { variable, type: this.scope.claim([name, `${name}Label`]) });
    }
    for (const { schema } of [...enums.filter((type) => type.labels.length > 0), ...tables]) {
      if (schema !== "public" && !this.schemas.has(schema))
        this.schemas.set(schema, this.scope.claim([`${camelName(schema)}Schema`]));
    }
    // These come last, so that they take no name from a table or a model.
    for (const definition of this.compiled.schema.definitions) {
      const { kind, name, schema = "public" } = definition;
      const home = kind === "schema" ? name : schema;
      if (definition.external || !["schema", "sequence", "view", "materializedView"].includes(kind)) continue;
      if (home !== "public" && !this.schemas.has(home))
        this.schemas.set(home, this.scope.claim([`${camelName(home)}Schema`]));
      if (kind !== "schema")
        this.definitions.set(definition, this.scope.claim([camelName(name), camelName(`${name} ${kind}`)]));
    }
  }

  ofClass(model: Model): string {
    return known(this.classes.get(model.id));
  }

  ofFactory(model: Model): string {
    return factoryName(this.ofClass(model));
  }

  ofTable(table: QualifiedName): string {
    return known(this.tables.get(table.schema)?.get(table.name)).variable;
  }

  /** The property of a column, the same in its Drizzle table and on its records. */
  ofColumn(table: QualifiedName, column: Column | string): string {
    return known(
      this.tables
        .get(table.schema)
        ?.get(table.name)
        ?.keys.get(typeof column === "string" ? column : column.name),
    );
  }

  ofEnum(type: EnumType): { variable: string; type: string } {
    return known(this.enums.get(type));
  }

  /** The row type of a join table. Other tables have none of their own: theirs are their models'. */
  ofJoinRow(table: Table): string | undefined {
    return this.joinRows.get(table);
  }

  private columnKeys(table: Table, fieldNames: Map<string, string>): Map<string, string> {
    const givenTo = ({ origin }: Column): string | undefined => this.given.get(origin?.id ?? "");
    const scope = new Scope([...RESERVED_PROPERTIES, ...table.columns.flatMap((column) => givenTo(column) ?? [])]);
    return new Map(
      table.columns.map((column) => {
        const name = fieldNames.get(column.origin?.id ?? "") ?? column.name;
        // Many tables have columns of one name.
        const key = this.properties.get(name) ?? camelName(name);
        this.properties.set(name, key);
        return [column.name, givenTo(column) ?? scope.claim([key, `${key}Value`])];
      }),
    );
  }

  private companions(model: Model, name: string): string[] {
    const hasChildren = this.compiled.lineage.childrenOf(model).length > 0 || model.typeColumn !== undefined;
    const always = [`${name}Base`, `${name}Input`, `${name}Row`, `New${name}Row`, factoryName(name)];
    return hasChildren ? [...always, `Plain${name}Row`, `${name}Kinds`] : always;
  }
}

function factoryName(className: string): string {
  return `${camelName(className)}Factory`;
}

function known<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("A part of the compiled schema has no name in the export.");
  return value;
}

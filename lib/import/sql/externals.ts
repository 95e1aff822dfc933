import type { Constraint, RangeVar } from "libpg-query";
import { displayName, nameKey, type QualifiedName, qualifiedName, type Schema } from "../../schema/schema";
import { quoteName, quoteQualified } from "../../sql/quote";
import { HOST_FUNCTIONS, HOST_TABLES } from "./host-objects";
import type { StandIns } from "./stand-ins";
import { actionsOf, type Parsed } from "./statements";

/** The statements that may name an external table anywhere. Any other may only have a foreign key to one. */
const READERS =
  /^(CreateTrig|(Create|Alter)Policy|Rule|Grant|(Create|Alter)Publication|View|CreateTableAs|CreateFunction|Comment|Drop|Rename)Stmt$/;
/** A type mismatch, or no such operator. */
const MISFITS = new Set(["42804", "42883", "42846", "22P02"]);
const TYPES = ["text", "uuid", "bigint", "boolean", "jsonb", "timestamptz"];

/**
 * Makes the tables, functions and publications that a script names and does not define, which the design then has as
 * external. Those of known hosts are as they really are. Of any other, each type is tried until the statement works.
 */
export class Externals {
  private readonly tables = new Map<string, QualifiedName>();
  private readonly others = new Set<string>();
  /** For the statement at hand: the statements that would give its last guess another type. */
  private guess?: { sql: string; retries: string[][] };

  constructor(private readonly standIns: StandIns) {}

  /** Why the statement must not run: what it did to a stand-in, or took from one, would not be true of the real table. */
  refusalOf(statement: () => Parsed, sql: string): string | undefined {
    if (![...this.tables.values()].some(({ name }) => sql.toLowerCase().includes(name.toLowerCase()))) return undefined;
    const { kind, node } = statement();
    const { named, hasStar } = relationsIn(node);
    const table = named.find((one) => this.tables.has(nameKey(one)));
    if (!table) return undefined;
    const start = `${displayName(table)} is not defined here, so it is external`;
    if (!READERS.test(kind)) return `${start}, and no upgrade changes or copies it.`;
    return hasStar && /^(View|CreateTableAs)/.test(kind)
      ? `${start}, and what * stands for is not known. List the columns.`
      : undefined;
  }

  /** Whether it has made something that may get the statement further. */
  async remedy(statement: Parsed, { code, message }: { code: string; message: string }): Promise<boolean> {
    const [, kind, quoted = "", called = "", types = ""] =
      /^(relation|publication|function|column) (?:"?([^(]+?)"?|(\S+?)\((.*)\))(?: of relation .*| referenced in foreign key constraint)? does not exist$/.exec(
        message,
      ) ?? [];
    if (kind === "relation") return this.addTable(statement, nameOf(quoted));
    if (kind === "function") return this.addFunction(statement, called, types);
    if (kind === "column") return this.addColumn(statement, nameOf(quoted).name);
    if (kind === "publication") {
      if (this.standIns.isDeclared(kind, quoted) || this.others.has(`${kind} ${quoted}`)) return false;
      this.others.add(`${kind} ${quoted}`);
      return this.run([`CREATE PUBLICATION ${quoteName(quoted)}`]);
    }
    if (/^there is no (primary key|unique constraint)/.test(message)) return this.addKey(statement);
    const retry = MISFITS.has(code) && this.guess?.sql === statement.sql ? this.guess.retries.shift() : undefined;
    return retry !== undefined && this.run(retry);
  }

  /** Scripts often switch on the row security that a host's table has anyway. */
  isSoAlready({ node }: Parsed): boolean {
    const [table] = relationsIn(node).named;
    const isHosts = table !== undefined && HOST_TABLES.has(displayName(table)) && this.isElsewhere(table);
    return isHosts && actionsOf(node).join() === "AT_EnableRowSecurity";
  }

  markIn(schema: Schema): Schema {
    const mark = <Part>(part: Part, isExternal: boolean): Part => (isExternal ? { ...part, external: true } : part);
    return {
      ...schema,
      tables: schema.tables.map((table) => mark(table, this.tables.has(nameKey(table)))),
      definitions: schema.definitions.map((one) =>
        mark(one, this.others.has(`${one.kind} ${displayName(qualifiedName(one))}`)),
      ),
    };
  }

  private async addTable({ kind, node }: Parsed, table: QualifiedName): Promise<boolean> {
    const { named, keys } = relationsIn(node);
    const isNamed = named.some((one) => nameKey(one) === nameKey(table));
    const isTarget = keys.some((key) => nameKey(key.table) === nameKey(table));
    const known = HOST_TABLES.get(displayName(table));
    const isOwn = !this.isElsewhere(table) && (known !== undefined || this.standIns.isDeclared("table", table.name));
    if (isOwn || this.tables.has(nameKey(table)) || !(isNamed ? READERS.test(kind) && kind !== "RenameStmt" : isTarget))
      return false;
    await this.run([`CREATE TABLE ${quoteQualified(table)} ${known ?? "()"}`]);
    this.tables.set(nameKey(table), table);
    if (!known) this.standIns.assumed.push(`table ${displayName(table)}`);
    return true;
  }

  private async addColumn(statement: Parsed, column: string): Promise<boolean> {
    const { named, keys } = relationsIn(statement.node);
    const targets = keys.filter(({ columns }) => columns.includes(column)).map(({ table }) => table);
    // A name with no table before it could be a slip in one of the script's own.
    const readers =
      named.every((one) => this.tables.has(nameKey(one))) || statement.sql.includes(`.${column}`) ? named : [];
    const table = [...targets, ...readers].find((one) => this.tables.has(nameKey(one)));
    return table !== undefined && this.guessColumn(statement, table, column);
  }

  private guessColumn({ sql }: Parsed, table: QualifiedName, column: string): Promise<boolean> {
    const alter = `ALTER TABLE ${quoteQualified(table)}`;
    const [first, ...rest] = typesFor(column);
    this.guess = { sql, retries: rest.map((type) => [`${alter} ALTER ${quoteName(column)} TYPE ${type} USING NULL`]) };
    return this.run([`${alter} ADD ${quoteName(column)} ${first}`]);
  }

  /** A key that names no columns is taken to point at `id`. */
  private async addKey(statement: Parsed): Promise<boolean> {
    for (const { table, columns } of relationsIn(statement.node).keys) {
      const constraint = `ALTER TABLE ${quoteQualified(table)} ADD`;
      const key = `key ${nameKey(table)} ${columns.join()}`;
      if (!this.tables.has(nameKey(table)) || this.others.has(key)) continue;
      this.others.add(key);
      if (columns.length > 0) return this.run([`${constraint} UNIQUE (${columns.map(quoteName).join(", ")})`]);
      if (HOST_TABLES.has(displayName(table))) continue;
      await this.guessColumn(statement, table, "id").catch(() => undefined);
      return this.run([`${constraint} PRIMARY KEY (id)`]);
    }
    return false;
  }

  private async addFunction({ node, sql }: Parsed, called: string, types: string): Promise<boolean> {
    const routine = nameOf(called);
    const [known, name] = [HOST_FUNCTIONS.get(called), quoteQualified(routine)];
    const isTrigger =
      "CreateTrigStmt" in node && JSON.stringify(node.CreateTrigStmt.funcname).includes(JSON.stringify(routine.name));
    // With arguments and no schema, it is more likely a slip in a call of PostgreSQL's own. A missing extension may explain any.
    const isElsewhere = this.isElsewhere(routine);
    const isLikely = isTrigger || ((types === "" || isElsewhere) && (isElsewhere || !this.standIns.lacksExtension));
    const isOwn = known ? !isElsewhere : this.standIns.isDeclared("function", routine.name);
    if (
      isOwn ||
      !(known ?? isLikely) ||
      this.others.has(`function ${displayName(routine)}`) ||
      /^(Grant|AlterOwner)/.test(Object.keys(node)[0] ?? "")
    )
      return false;
    const signature = `${name}(${types.replace(/\bunknown\b/g, "text")})`;
    const stub = (type: string): string =>
      `CREATE FUNCTION ${signature} RETURNS ${type} LANGUAGE sql IMMUTABLE AS 'SELECT NULL::${type}'`;
    const [first = "text", ...rest] = typesFor(routine.name);
    this.others.add(`function ${displayName(routine)}`);
    if (known) return this.run([`CREATE FUNCTION ${name}${known}`]);
    this.standIns.assumed.push(`function ${called}(${types})`);
    if (isTrigger)
      return this.run([
        `CREATE FUNCTION ${signature} RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN coalesce(new, old); END'`,
      ]);
    this.guess = { sql, retries: rest.map((type) => [`DROP FUNCTION ${signature}`, stub(type)]) };
    return this.run([stub(first)]);
  }

  /** Whether it is in a schema that the script does not create. */
  private isElsewhere({ schema }: QualifiedName): boolean {
    return schema !== "public" && !this.standIns.isDeclared("schema", schema);
  }

  private async run(statements: string[]): Promise<true> {
    for (const statement of statements) await this.standIns.runAsOutsider(statement);
    return true;
  }
}

/** The likeliest first. */
function typesFor(name: string): string[] {
  const likely = /(^|_|uu?)id($|_)/i.test(name) ? "uuid" : /jwt|_data$/i.test(name) ? "jsonb" : "text";
  return [likely, ...TYPES.filter((type) => type !== likely)];
}

function nameOf(text: string): QualifiedName {
  const dot = text.lastIndexOf(".");
  return { schema: dot < 0 ? "public" : text.slice(0, dot), name: text.slice(dot + 1) };
}

interface Relations {
  /** But for the targets of foreign keys. */
  named: QualifiedName[];
  keys: { table: QualifiedName; columns: string[] }[];
  hasStar: boolean;
}

function relationsIn(tree: object): Relations {
  const found: Relations = { named: [], keys: [], hasStar: false };
  const qualified = ({ schemaname, relname = "" }: RangeVar): QualifiedName =>
    qualifiedName({ schema: schemaname, name: relname });
  JSON.stringify(tree, (key, value: (RangeVar & Constraint) | undefined) => {
    if (key === "A_Star") found.hasStar = true;
    if (value?.relname !== undefined && key !== "pktable") found.named.push(qualified(value));
    if (value?.pktable) {
      const columns = (value.pk_attrs ?? []).flatMap((column) =>
        "String" in column ? (column.String.sval ?? []) : [],
      );
      found.keys.push({ table: qualified(value.pktable), columns });
    }
    return value;
  });
  return found;
}

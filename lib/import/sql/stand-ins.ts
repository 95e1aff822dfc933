import { HOST_SCHEMAS } from "../../design/hosts";
import type { Session } from "../../engines/postgres/connect/database";
import type { Schema, SchemaDefinition } from "../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../sql/quote";
import { codeTokens, isIdentifier, isSymbol, isWord } from "../../sql/tokens";
import type { SourceFile } from "../imported";

/** The stand-ins are members of this extension, so the inspector passes over them. */
const HOLDER = "modelwright_stand_ins";
const STAND_IN_TYPE = /modelwright_type_\d+/g;
const DECLARATION =
  /\b(?:create\s+(?:\w+\s+){0,3}?(schema|type|domain|function|collation|table|view|sequence|publication)\s+(?:if\s+not\s+exists\s+)?|rename\s+to\s+)(?:[\w"]+\.)?(?:"([^"]+)|([\w$\u0080-\uffff]+))/gi;

/**
 * Makes up for what a script takes for granted and the scratch database lacks: roles, tablespaces, system collations,
 * and extensions with their types. It learns what is missing from the server's errors.
 */
export class StandIns {
  /** What the script uses but never creates, and no missing extension accounts for. */
  readonly assumed: string[] = [];
  private readonly extensions: string[] = [];
  private readonly types = new Map<string, string>();
  /** A type made here takes no modifiers, so each `vector(3)` is a type of its own. By its text, this has its name. */
  private readonly modified = new Map<string, string>();
  private readonly schemas = new Set<string>();
  private readonly externalTypes: { schema?: string; name: string }[] = [];
  private readonly declared: Set<string>;

  constructor(
    private readonly session: Session,
    files: SourceFile[],
  ) {
    const declarations = files.flatMap(({ text }) => [...text.matchAll(DECLARATION)]);
    this.declared = new Set(
      declarations.map(([, kind = "table", quoted, name = quoted]) =>
        `${kind.replace(/domain/i, "type").replace(/view|sequence/i, "table")} ${name}`.toLowerCase(),
      ),
    );
  }

  get isInUse(): boolean {
    return this.extensions.length + this.types.size > 0;
  }

  get lacksExtension(): boolean {
    return this.extensions.length > 0;
  }

  /** Whether the script has a statement that creates it, be that one that fails or comes later. */
  isDeclared(kind: string, name: string): boolean {
    return this.declared.has(`${kind} ${name}`.toLowerCase());
  }

  /** As a role of its own, so that what it makes gets none of the script's default privileges. */
  async runAsOutsider(statement: string): Promise<void> {
    await this.session.execute(
      `DO $$ BEGIN CREATE ROLE ${HOLDER} SUPERUSER; EXCEPTION WHEN duplicate_object OR unique_violation THEN END $$`,
    );
    await this.session.execute(`SET ROLE ${HOLDER}`);
    await this.session.execute(statement).finally(() => this.session.execute("RESET ROLE"));
  }

  /** Gives the statement to try next, or nothing if no stand-in would help. */
  async remedy(sql: string, message: string): Promise<string | undefined> {
    // Only of a routine's argument does the server give the type without quotes.
    const said = message.replace(/^type ([^"\s]+) does/, 'type "$1" does');
    const [, kind, quoted, called] =
      /^(?:type modifier is not allowed for )?(\w+) (?:"(.+?)"|(\S+)\(\))(?: for encoding "\w+")?(?: does not exist| is not available)?$/.exec(
        said,
      ) ?? [];
    const path = (quoted ?? called ?? "").replace(/\[\]$/, "").split(".");
    const name = kind === "type" || kind === "function" ? (path.pop() ?? "") : (quoted ?? "");
    if (message.startsWith("type modifier")) return this.withoutModifiers(sql, name);
    if (this.isDeclared(kind ?? "", name)) return undefined;
    switch (kind) {
      case "tablespace":
        return sql.replace(/\b(using\s+index\s+)?tablespace\s+("[^"]+"|\w+)/gi, "");
      case "role":
        await this.session.execute(`CREATE ROLE ${quoteName(name)}`);
        return sql;
      case "collation":
        await this.session.execute(
          `CREATE COLLATION pg_catalog.${quoteName(name.replace(/^pg_catalog\./, ""))} FROM "C"`,
        );
        return sql;
      case "extension":
        await this.install(name);
        this.extensions.push(name);
        return sql;
      case "schema":
        await this.runAsOutsider(`CREATE SCHEMA ${quoteName(name)}`);
        await this.session.execute(`ALTER SCHEMA ${quoteName(name)} OWNER TO CURRENT_USER`);
        this.schemas.add(name);
        return sql;
      case "type":
        this.types.set(name, await this.homeOf(path[0]));
        await this.createType(name, this.types.get(name));
        if (!this.lacksExtension) {
          this.assumed.push(`type ${name}`);
          this.externalTypes.push({ schema: path[0], name });
        }
        return sql;
      case "function":
        if (!this.lacksExtension) return undefined;
        await this.createFunction(`${await this.homeOf(path[0])}.${quoteName(name)}()`);
        return sql;
      default:
        return undefined;
    }
  }

  /** The schema as the script wrote it. */
  removedFrom(schema: Schema): Schema {
    const parts = [...schema.tables, ...schema.enums, ...schema.definitions];
    // A schema that holds something of the script's is made along with that, unless it is a host's. Any other is external.
    const settled = (one: SchemaDefinition): SchemaDefinition => {
      if (one.kind !== "schema" || !this.schemas.has(one.name)) return one;
      const isUsed = parts.some((part) => part.schema === one.name && !part.external && !("on" in part));
      if (!isUsed || HOST_SCHEMAS.includes(one.name)) return { ...one, external: true };
      return one.access?.granted ? one : { ...one, implied: true };
    };
    const definitions = [
      ...schema.definitions.filter(({ name }) => name !== HOLDER).map(settled),
      ...this.externalTypes.map(
        (type): SchemaDefinition => ({
          kind: "domain",
          ...type,
          sql: `CREATE DOMAIN ${quoteQualified(type)} AS text`,
          external: true,
        }),
      ),
    ];
    const own = { ...schema, definitions };
    if (this.modified.size === 0) return own;
    const texts = new Map([...this.modified].map(([text, name]) => [name, JSON.stringify(text).slice(1, -1)]));
    const written = (key: string, value: unknown): unknown =>
      // PostgreSQL keeps no modifiers on the arguments that tell one routine from another.
      key === "arguments" && typeof value === "string"
        ? value.replace(STAND_IN_TYPE, (name) => this.asWritten(name).replace(/\(.*\)$/, ""))
        : value;
    return JSON.parse(JSON.stringify(own, written).replace(STAND_IN_TYPE, (name) => texts.get(name) ?? name));
  }

  /** A message of the server, with the types as the script wrote them. */
  asWritten(message: string): string {
    return message.replace(
      STAND_IN_TYPE,
      (name) => [...this.modified].find(([, other]) => other === name)?.[0] ?? name,
    );
  }

  /** An extension with nothing in it, in the scratch database's own memory, so that every statement about it works. */
  private async install(extension: string): Promise<void> {
    const [share] = await this.session.query<{ setting: string }>(
      "SELECT setting FROM pg_config WHERE name = 'SHAREDIR'",
    );
    const path = (ending: string): string => quoteText(`${share?.setting}/extension/${extension}${ending}`);
    await this.session.execute(`COPY (VALUES ('default_version = 1'), ('relocatable = true')) TO ${path(".control")}`);
    await this.session.execute(`COPY (SELECT '') TO ${path("--1.sql")}`);
  }

  private async create(kind: string, name: string, rest = ""): Promise<void> {
    await this.install(HOLDER);
    await this.session.execute(`CREATE EXTENSION IF NOT EXISTS ${HOLDER} WITH SCHEMA pg_catalog`);
    await this.session.execute(`CREATE ${kind} ${name} ${rest}`);
    await this.session.execute(`ALTER EXTENSION ${HOLDER} ADD ${kind} ${name}`);
  }

  /** The schema as SQL. A name without one is taken to be in that of a missing extension. */
  private async homeOf(schema: string | undefined): Promise<string> {
    if (schema !== undefined) return quoteName(schema);
    const [found] = await this.session.query<{ name: string }>(
      `SELECT nspname AS name FROM pg_extension JOIN pg_namespace ON pg_namespace.oid = extnamespace
       WHERE extname IN (${["", ...this.extensions].map(quoteText).join(", ")}) AND nspname = ANY (current_schemas(false))`,
    );
    return quoteName(found?.name ?? "public");
  }

  /** A domain would print its constants as text. This is a base type that holds any text, and can be part of a key. */
  private async createType(name: string, schema = "public"): Promise<void> {
    const type = `${schema}.${quoteName(name)}`;
    const helper = (role: string): string => `${schema}.${quoteName(`${role}_${name}`)}`;
    const internal = (role: string, takes: string, gives: string, code: string): Promise<void> =>
      this.create(
        "FUNCTION",
        `${helper(role)}(${takes})`,
        `RETURNS ${gives} LANGUAGE internal IMMUTABLE STRICT AS '${code}'`,
      );
    await this.create("TYPE", type);
    await internal("read", "cstring", type, "textin");
    await internal("print", type, "cstring", "textout");
    await this.session.execute(
      `CREATE TYPE ${type} (INPUT = ${helper("read")}, OUTPUT = ${helper("print")}, LIKE = text)`,
    );
    await internal("compare", `${type}, ${type}`, "integer", "byteacmp");
    await internal("equal", `${type}, ${type}`, "boolean", "byteaeq");
    await this.session.execute(
      `CREATE OPERATOR ${schema}.= (FUNCTION = ${helper("equal")}, LEFTARG = ${type}, RIGHTARG = ${type})`,
    );
    await this.session.execute(`ALTER EXTENSION ${HOLDER} ADD OPERATOR ${schema}.= (${type}, ${type})`);
    await this.session.execute(
      `CREATE OPERATOR CLASS ${helper("ops")} DEFAULT FOR TYPE ${type} USING btree
       AS OPERATOR 3 ${schema}.=, FUNCTION 1 ${helper("compare")}(${type}, ${type})`,
    );
    await this.session.execute(`ALTER EXTENSION ${HOLDER} ADD OPERATOR CLASS ${helper("ops")} USING btree`);
  }

  /** Only one without arguments: for any other, the server would print casts that the real one may not take. */
  private createFunction(signature: string): Promise<void> {
    const type = /uu?id/i.test(signature) ? "uuid" : /jwt/i.test(signature) ? "jsonb" : "text";
    return this.create("FUNCTION", signature, `RETURNS ${type} LANGUAGE sql AS 'SELECT NULL::${type}'`);
  }

  private async withoutModifiers(sql: string, type: string): Promise<string | undefined> {
    if (!this.types.has(type)) return undefined;
    const tokens = codeTokens(sql);
    let rewritten = sql;
    for (const [place, token] of [...tokens.entries()].reverse()) {
      const isName = isWord(tokens[place - 1], "table", "exists", "references", "on");
      if (!isIdentifier(token) || token.value !== type || !isSymbol(tokens[place + 1], "(") || isName) continue;
      const close = tokens.slice(place).find((other) => isSymbol(other, ")"));
      const text = quoteName(type) + sql.slice(token.end, close?.end).replace(/\s+/g, "");
      if (!/\([\w,'"-]+\)$/.test(text)) continue;
      const name = this.modified.get(text) ?? `modelwright_type_${this.modified.size}`;
      if (!this.modified.has(text)) await this.createType(name, this.types.get(type));
      this.modified.set(text, name);
      rewritten = rewritten.slice(0, token.start) + name + rewritten.slice(close?.end);
    }
    return rewritten;
  }
}

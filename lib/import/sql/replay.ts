import type { Gap } from "../../design/design";
import { ModelwrightError, messageOf } from "../../design/error";
import { type Session, sqlState } from "../../engines/postgres/connect/database";
import { FIRST_USER_OID } from "../../engines/postgres/inspect/catalog";
import type { Schema } from "../../schema/schema";
import { readSchema } from "../database";
import type { OnProgress, SourceFile } from "../imported";
import { Externals } from "./externals";
import { foreignGrants } from "./foreign-grants";
import { Revocations } from "./revocations";
import { salvageTable } from "./salvage";
import { ScratchLost } from "./scratch";
import { StandInIndexes } from "./stand-in-indexes";
import { StandIns } from "./stand-ins";
import { actionsOf, type Failed, gapOf, type Parsed, type Statement, withTree } from "./statements";

interface Failure {
  code: string;
  message: string;
}

export interface Replayed {
  schema: Schema;
  /** The statements that failed. */
  gaps: Failed[];
  /** What else the user should know. */
  notes: Gap[];
}

/** An undefined table, object, function, column or schema. */
const MISSING = new Set(["42P01", "42704", "42883", "42703", "3F000"]);

/** Bad data, and a broken constraint. */
const FROM_ROWS = /^2[23]/;

const EMPTY_TABLES = `DO $$ DECLARE names text; BEGIN
  SELECT string_agg(oid::regclass::text, ', ') INTO names FROM pg_class
    WHERE relkind IN ('r', 'p') AND oid >= ${FIRST_USER_OID} AND pg_relation_size(oid) > 0;
  IF names IS NOT NULL THEN EXECUTE 'TRUNCATE ' || names || ' CASCADE'; END IF;
END $$`;

const ACCESS = /^(Grant|AlterDefaultPrivileges|AlterOwner)Stmt$/;

const GIST = 783;

/** Runs the statements in an empty database, and inspects it. */
export async function replay(
  session: Session,
  files: SourceFile[],
  statements: Statement[],
  onProgress?: OnProgress,
): Promise<Replayed> {
  onProgress?.({ stage: "Starting a scratch database" });
  const run = new Replay(session, files, onProgress);
  // Files that are not migrations come in no useful order, so what comes too early is tried again after the rest.
  let waiting = statements;
  let mayWait = files.length > 1;
  while (waiting.length > 0) {
    const left = await run.pass(waiting, mayWait);
    mayWait = left.length < waiting.length;
    waiting = left;
  }
  onProgress?.({ stage: "Reading the catalog" });
  return run.finish().catch((error: unknown) => {
    if (!(error instanceof ScratchLost)) throw error;
    throw new ModelwrightError(
      `The schema that the SQL makes could not be read, because ${error.message}. Import a part of it.`,
    );
  });
}

class Replay {
  private readonly gaps: Failed[] = [];
  private readonly notes: Gap[] = [];
  private readonly standIns: StandIns;
  private readonly indexes: StandInIndexes;
  private readonly externals: Externals;
  private readonly revocations = new Revocations();
  private hasGrants = false;
  /** The search path that a waiting statement had. */
  private readonly paths = new Map<Statement, string | undefined>();

  constructor(
    private readonly session: Session,
    private readonly files: SourceFile[],
    private readonly onProgress?: OnProgress,
  ) {
    this.standIns = new StandIns(session, files);
    this.externals = new Externals(this.standIns);
    this.indexes = new StandInIndexes(session);
  }

  /** Gives back the statements that wait for something. */
  async pass(statements: Statement[], mayWait: boolean): Promise<Statement[]> {
    const waiting: Statement[] = [];
    for (const [place, statement] of statements.entries()) {
      try {
        if (statement.file !== statements[place - 1]?.file) await this.resetSettings();
        this.onProgress?.({ stage: "Running statements", count: { done: place, total: statements.length } });
        if (await this.run(statement, mayWait)) waiting.push(statement);
      } catch (error) {
        if (!(error instanceof ScratchLost)) throw error;
        throw new ModelwrightError(
          `${statement.file}, line ${statement.line}: the statement could not be replayed, because ${error.message}. Remove it and import again.`,
        );
      }
    }
    return waiting;
  }

  async finish(): Promise<Replayed> {
    await this.resetSettings();
    await this.session.execute("DISCARD TEMP");
    // PostgreSQL 19 made inet_ops GiST's default, and so no longer prints it. Older servers need it spelled out.
    const isSpelled = this.files.some(({ text }) => /\binet_ops\b/i.test(text));
    const setDefault = (isDefault: boolean): Promise<number> =>
      this.session.execute(
        `UPDATE pg_opclass SET opcdefault = ${isDefault} WHERE opcname = 'inet_ops' AND opcmethod = ${GIST}`,
      );
    if (isSpelled) await setDefault(false);
    const { schema, schemas, skipped } = await readSchema(this.session);
    if (isSpelled) await setDefault(true);
    await this.indexes.restoreIn(schema);
    const reason = "It is a known host's own, so the design has only what it points at there, as external.";
    const hosted = schemas.flatMap(({ name, isOwn }) => (isOwn ? [] : { text: `schema ${name}`, reason }));
    return {
      schema: this.standIns.removedFrom(this.externals.markIn(this.revocations.readIn(schema))),
      gaps: this.gaps.map((gap) => ({ ...gap, reason: this.standIns.asWritten(gap.reason) })),
      notes: [...this.notes, ...skipped, ...hosted, ...(this.hasGrants ? await foreignGrants(this.session) : [])],
    };
  }

  private async resetSettings(): Promise<void> {
    await this.session.execute("RESET ALL");
    await this.session.execute("SET check_function_bodies = off");
    // Plain INSERTs are not run, so a foreign key or trigger could refuse the rows that a DO block makes.
    await this.session.execute("SET session_replication_role = replica");
  }

  /** Whether the statement waits. */
  private async run(statement: Statement, mayWait: boolean): Promise<boolean> {
    const path = this.paths.get(statement);
    if (path !== undefined) await this.session.query("SELECT set_config('search_path', $1, false)", [path]);
    let failure = await this.attempt(statement, statement.sql);
    if (failure && FROM_ROWS.test(failure.code)) {
      // Rows that a DO block or a function made miss the plain UPDATEs and DELETEs that would have mended them.
      await failureOf(this.session.execute(EMPTY_TABLES));
      failure = await this.attempt(statement, statement.sql);
    }
    this.hasGrants ||= statement.kind === "GrantStmt";
    const marking = !failure && ACCESS.test(statement.kind) && this.revocations.markingOf(withTree(statement));
    if (marking) await this.attempt(statement, marking);
    if (!failure) return false;
    const parsed = withTree(statement);
    if (isHarmless(parsed, failure) || this.externals.isSoAlready(parsed)) return false;
    if (mayWait && MISSING.has(failure.code) && onlyAdds(parsed)) {
      const [setting] = await this.session.query<{ search_path: string }>("SHOW search_path");
      this.paths.set(statement, setting?.search_path);
      return true;
    }
    // A dump also has the owners and grants of what an extension brings, and of what a design has no place for.
    if (ACCESS.test(statement.kind) && (failure.code === "42883" || failure.code === "42704"))
      this.notes.push(gapOf(statement, `It is passed over, because ${failure.message}.`));
    else if (!(await this.salvage(parsed, failure))) this.gaps.push({ ...statement, reason: failure.message });
    return false;
  }

  /** Runs `sql`, with stand-ins for as long as each gets it further. */
  private async attempt(
    statement: Statement,
    sql: string,
    execute: (sql: string) => Promise<unknown> = this.session.execute,
    seen = new Set<string>(),
  ): Promise<Failure | undefined> {
    const refusal = this.externals.refusalOf(() => withTree(statement), sql);
    const failure = refusal === undefined ? await failureOf(execute(sql)) : { code: "", message: refusal };
    if (!failure) return undefined;
    const parsed = withTree(statement);
    if (removes(parsed)) return failure;
    const remedied = async (): Promise<string | undefined> => {
      if (await this.externals.remedy(parsed, failure)) return sql;
      return seen.has(failure.message) ? undefined : this.standIns.remedy(sql, failure.message);
    };
    const next = await remedied().catch((error: unknown) => (sqlState(error) ? undefined : Promise.reject(error)));
    for (const what of this.standIns.assumed.splice(0)) {
      const reason = `The ${what} is not defined here. It is kept as external, so the database must have it.`;
      this.notes.push(gapOf(statement, reason));
    }
    return next === undefined ? failure : this.attempt(statement, next, execute, seen.add(failure.message));
  }

  /** Whether the statement could be made to work, wholly or but for parts that are then listed. */
  private async salvage(statement: Parsed, { code, message }: Failure): Promise<boolean> {
    const { node, sql } = statement;
    if ("IndexStmt" in node) {
      const lacksExtension =
        /^(access method|operator class) .* does not exist/.test(message) ||
        (this.standIns.isInUse && /has no default operator class/.test(message));
      return lacksExtension && !(await failureOf(this.indexes.create(sql, node.IndexStmt)));
    }
    const lost = MISSING.has(code) && (await salvageTable(statement, (text) => this.rehearse(statement, text)));
    if (!lost || (await this.attempt(statement, lost.sql))) return false;
    this.gaps.push(...lost.gaps);
    return true;
  }

  /** Why `sql` would fail. It keeps the stand-ins that `sql` needs, and nothing that `sql` makes. */
  private async rehearse(statement: Statement, sql: string): Promise<string | undefined> {
    const failure = await this.attempt(statement, sql, async (text) => {
      await this.session.execute("BEGIN");
      await this.session.execute(text).finally(() => this.session.execute("ROLLBACK"));
    });
    return failure?.message;
  }
}

async function failureOf(work: Promise<unknown>): Promise<Failure | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    const code = sqlState(error);
    if (code === undefined) throw error;
    return { code, message: messageOf(error) };
  }
}

/** A dump made with --clean starts by dropping what an empty database never had. */
function isHarmless(statement: Parsed, { code, message }: Failure): boolean {
  return (
    (removes(statement) && MISSING.has(code)) ||
    "RefreshMatViewStmt" in statement.node ||
    isQuery(statement) ||
    /^(schema|extension) .* already exists$/.test(message)
  );
}

function removes({ node, sql }: Parsed): boolean {
  const actions = actionsOf(node);
  const isDrop = (action: string): boolean =>
    action.startsWith("AT_Drop") || (action === "AT_ColumnDefault" && /\bdrop\s+default$/i.test(sql));
  return "DropStmt" in node || (actions.length > 0 && actions.every(isDrop));
}

/** Running anything else out of its turn could undo what came after it. */
function onlyAdds({ node, sql }: Parsed): boolean {
  const actions = actionsOf(node);
  const isAddition = (action: string): boolean => /^AT_(Add|Attach|EnableRowSecurity|ColumnDefault)/.test(action);
  return (
    /^(create|comment|grant|revoke|alter\s+publication)\b/i.test(sql) ||
    (actions.length > 0 && actions.every(isAddition))
  );
}

/** A project's folder also holds its queries, whose parameters nothing fills here. */
function isQuery({ node }: Parsed): boolean {
  return "SelectStmt" in node && !node.SelectStmt.intoClause && node.SelectStmt.fromClause !== undefined;
}

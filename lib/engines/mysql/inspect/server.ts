import type { Gap } from "../../../design/design";
import { Cursor, Unreadable } from "../../../sql/cursor";
import { QUOTE } from "../../../sql/dialect";
import type { Session } from "../connect/session";
import type { ServerFacts } from "../plan/server-facts";

export interface ServerState {
  facts: ServerFacts;
  /** Tells this database from all others. */
  identity: string;
  user: string;
  /** Whether the user has this privilege on the database. One that may have it on single tables counts as having it. */
  may(privilege: string): boolean;
  isReadOnly: boolean;
  /** While the server keeps a binary log, it lets only a superuser make triggers and functions, unless it is told to trust others. */
  mayMakePrograms: boolean;
  /** A statement-based binary log rules out READ COMMITTED. */
  logsStatements: boolean;
}

export async function readServer(session: Session): Promise<ServerState> {
  const { isMariadb, version } = session.server;
  const [[collation, engine, user, sqlMode, place, isReadOnly, hasLog, isTrusting, logFormat, nameCase] = []] =
    await session.texts(
      `SELECT @@collation_database, @@default_storage_engine, current_user(), @@global.sql_mode, concat_ws(':', @@hostname, @@port, @@server_id),
       @@read_only, @@log_bin, @@log_bin_trust_function_creators, @@binlog_format, @@lower_case_table_names`,
    );
  const charsets = await session.texts(
    "SELECT character_set_name, default_collate_name FROM information_schema.character_sets",
  );
  const { global, own } = privilegesIn((await session.texts("SHOW GRANTS")).flat(), session.database);
  const isSuper = global.has("all privileges") || global.has("super");
  const isOn = (value: string | null | undefined): boolean => value !== "0" && value !== "OFF";
  const [, name = "", host = ""] = /^(.*)@(.*)$/s.exec(user ?? "") ?? [];
  return {
    facts: {
      isMariadb,
      collation: collation ?? undefined,
      engine: engine ?? undefined,
      defaultCollations: new Map(charsets as [string, string][]),
      user: `${QUOTE.mysql.name(name)}@${QUOTE.mysql.name(host)}`,
      maySetDefiner:
        (isSuper && (isMariadb || version < 80_200)) ||
        ["set user", "set_user_id", "set_any_definer"].some((one) => global.has(one)) ||
        global.has("all privileges"),
      hasBinaryLog: isOn(hasLog),
      lowersTableNames: nameCase === "1",
      needsUniqueTargets: !isMariadb && version >= 80_400,
      sqlMode: sqlMode ?? "",
    },
    identity: `${place}/${session.database}`,
    user: name,
    may: (privilege) => [global, own].some((all) => all.has("all privileges") || all.has(privilege.toLowerCase())),
    isReadOnly: isOn(isReadOnly),
    mayMakePrograms: isSuper || !isOn(hasLog) || isOn(isTrusting),
    logsStatements: isOn(hasLog) && logFormat === "STATEMENT",
  };
}

/** The catalog hides these from a user without the privilege, and does not say so. */
export function hiddenFrom({ may, user }: ServerState): Gap[] {
  const hidden = [
    ...(may("TRIGGER") ? [] : ["triggers"]),
    ...(may("EVENT") ? [] : ["events"]),
    ...(may("EXECUTE") || may("ALTER ROUTINE") ? [] : ["routines"]),
  ];
  const reason = `User ${user} lacks the privileges to see them, so any that the database has are missing here.`;
  return hidden.length > 0 ? [{ text: hidden.join(", "), reason }] : [];
}

/** SHOW GRANTS is the one list that has those of the user's roles too. */
function privilegesIn(grants: (string | null)[], database: string): Record<"global" | "own", Set<string>> {
  const found = { global: new Set<string>(), own: new Set<string>() };
  for (const grant of grants) {
    const cursor = new Cursor(grant ?? "");
    try {
      cursor.expect("grant");
      const privileges = cursor.until(() => cursor.sees("on")).items();
      cursor.expect("on");
      const pattern = cursor.take("*") ? undefined : cursor.name();
      if (pattern !== undefined && !matches(pattern, database)) continue;
      for (const one of privileges)
        found[pattern === undefined ? "global" : "own"].add(
          one
            .until(() => one.sees("("))
            .rest()
            .toLowerCase(),
        );
    } catch (error) {
      // A role's own line has no ON.
      if (!(error instanceof Unreadable)) throw error;
    }
  }
  return found;
}

function matches(pattern: string, name: string): boolean {
  const source = pattern.replace(/\\?[\s\S]/g, (part) =>
    part === "%" ? ".*" : part === "_" ? "." : part.slice(-1).replace(/\W/, "\\$&"),
  );
  return new RegExp(`^${source}$`, "is").test(name);
}

import { loadModule, type Node, parseSync } from "libpg-query";
import type { Gap } from "../../design/design";
import { messageOf } from "../../design/error";
import { tokenize } from "../../sql/tokens";
import type { OnProgress, SourceFile } from "../imported";
import { counting } from "../progress";
import { type Piece, splitScript } from "./split";

/** A statement that may shape the schema. Its tree takes many times the room of its text, so it is not kept. */
export interface Statement extends Piece {
  /** The parser's word for it, such as `CreateStmt`. */
  kind: string;
}

export interface Parsed extends Statement {
  node: Node;
}

export interface Script {
  statements: Statement[];
  /** With the parser's reason. */
  unreadable: Failed[];
  /** What a design has no place for. */
  unmodelled: Gap[];
  /** The statements on memberships of roles, and on access to what is no part of a schema. */
  access: Piece[];
}

/** A statement, or one clause of it, that is not in the schema. */
export interface Failed extends Piece {
  reason: string;
  /** The text to show, and the clause at its end. */
  within?: { text: string; clause: string };
}

/** Rows are most of a dump, so they are known by their first word and never parsed. */
const ROWS = /^(insert|copy|update|delete|merge)\b/i;
/** Migrations that predate ALTER TYPE ... RENAME VALUE edit `pg_enum` by hand. */
const EDITS_CATALOG = /^(insert\s+into|update|delete\s+from)\s+(pg_catalog\.)?pg_(enum|type|attribute|constraint)\b/i;

const PASSED_OVER =
  /^(Insert|Update|Delete|Merge|Copy|Truncate|(Create|Alter|Drop)Role|AlterRoleSet|DropOwned|Createdb|Dropdb|AlterDatabase\w*|\w+TableSpace\w*|AlterSystem|Vacuum|Cluster|Reindex|CheckPoint|Lock|Notify|Listen|Unlisten|Explain|VariableShow|Load|ConstraintsSet|SecLabel|Discard|Transaction|AlterExtension)Stmt$/;
const SECURABLE =
  /^OBJECT_(TABLE|SEQUENCE|SCHEMA|TYPE|DOMAIN|FUNCTION|PROCEDURE|ROUTINE|AGGREGATE|COLLATION|OPERATOR|OPCLASS|STATISTIC_EXT|TS\w+|PUBLICATION)$/;
const UNMODELLED = /^\w+(EventTrig|Subscription|ForeignServer|Fdw|UserMapping|ForeignSchema|ForeignTable)Stmt$/;
/** The settings that change how a later statement is read. */
const SETTINGS = new Set(["search_path", "timezone", "datestyle", "intervalstyle"]);

/** Splits and parses the scripts, and keeps the statements worth running. */
export async function readScript(files: SourceFile[], onProgress?: OnProgress): Promise<Script> {
  await loadModule();
  const script: Script = { statements: [], unreadable: [], unmodelled: [], access: [] };
  const pieces = files.flatMap((file) => [...splitScript(file)]);
  const marks = new Map<string, number>();
  let file: string | undefined;
  for (const piece of counting(pieces, "Parsing statements", onProgress)) {
    if (piece.file !== file) marks.clear();
    file = piece.file;
    if (piece.sql.startsWith("\\")) readCommand(script, piece, files);
    else if (!ROWS.test(piece.sql) || EDITS_CATALOG.test(piece.sql))
      readStatement(script, withPlainSpaces(piece), marks);
  }
  return script;
}

export function gapOf({ file, line, sql }: Piece, reason: string): Gap {
  const start = sql.slice(0, 400).replace(/\s+/g, " ");
  return { file, line, text: start.length > 100 ? `${start.slice(0, 99)}…` : start, reason };
}

export function withTree(statement: Statement): Parsed {
  const [node] = parseStatement(statement.sql);
  if (!node) throw new Error(`${statement.file}, line ${statement.line}, no longer parses.`);
  return { ...statement, node };
}

/** Throws what the parser finds wrong. */
function parseStatement(sql: string): Node[] {
  return (parseSync(sql).stmts ?? []).flatMap(({ stmt }) => stmt ?? []);
}

/** SQL copied from a page has no-break spaces, which the server takes for letters of a name. */
function withPlainSpaces(piece: Piece): Piece {
  if (!piece.sql.includes("\u00a0")) return piece;
  const words = tokenize(piece.sql).filter(({ kind }) => kind === "word");
  const isInWord = (place: number): boolean => words.some(({ start, end }) => start <= place && place < end);
  return { ...piece, sql: piece.sql.replace(/\u00a0/g, (space, place) => (isInWord(place) ? " " : space)) };
}

function readCommand(script: Script, piece: Piece, files: SourceFile[]): void {
  const included = /^\\(?:ir?|include(?:_relative)?)\s+'?([^']+)/.exec(piece.sql)?.[1]?.split("/").at(-1);
  if (included && !files.some(({ path }) => path.split("/").at(-1) === included))
    script.unreadable.push({ ...piece, reason: "It includes another file. Import the folder that holds both." });
  if (/^\\gexec\b/.test(piece.sql))
    script.unreadable.push({ ...piece, reason: "The statements that \\gexec would make are not run." });
}

/** `marks` has the number of statements read when the transaction and each savepoint began. */
function readStatement(script: Script, piece: Piece, marks: Map<string, number>): void {
  let nodes: Node[];
  try {
    nodes = parseStatement(piece.sql);
  } catch (error) {
    script.unreadable.push({ ...piece, reason: messageOf(error) });
    return;
  }
  for (const node of nodes) {
    const [kind = ""] = Object.keys(node);
    // Each statement runs on its own, so that one that fails takes no other with it.
    if ("TransactionStmt" in node) {
      const { kind: action = "", savepoint_name: name = "" } = node.TransactionStmt;
      if (/BEGIN|START|SAVEPOINT/.test(action)) marks.set(name, script.statements.length);
      else if (/ROLLBACK/.test(action)) script.statements.length = marks.get(name) ?? script.statements.length;
      if (/(COMMIT|ROLLBACK)$/.test(action)) marks.clear();
    }
    if (isBeyondSchema(node)) script.access.push(piece);
    else if (UNMODELLED.test(kind))
      script.unmodelled.push(
        gapOf(piece, "A design has no place for this. Upgrades leave it alone, and do not create it."),
      );
    else if (EDITS_CATALOG.test(piece.sql) || (!PASSED_OVER.test(kind) && matters(node, piece.sql)))
      script.statements.push({ ...piece, kind, sql: runnable(node, piece.sql) });
  }
}

function isBeyondSchema(node: Node): boolean {
  if ("GrantStmt" in node) return !SECURABLE.test(node.GrantStmt.objtype ?? "");
  if ("AlterOwnerStmt" in node) return !SECURABLE.test(node.AlterOwnerStmt.objectType ?? "");
  if ("AlterTableStmt" in node)
    return node.AlterTableStmt.objtype === "OBJECT_FOREIGN_TABLE" && actionsOf(node).includes("AT_ChangeOwner");
  return "GrantRoleStmt" in node || "ReassignOwnedStmt" in node;
}

/** Outside a transaction SET LOCAL does nothing, and the scratch database has one version of each extension. */
function runnable(node: Node, sql: string): string {
  if ("VariableSetStmt" in node) return sql.replace(/^set\s+local\b/i, "SET");
  return "CreateExtensionStmt" in node ? sql.replace(/\sversion\s+('[^']*'|"[^"]*"|\w+)/i, "") : sql;
}

function matters(node: Node, sql: string): boolean {
  if ("VariableSetStmt" in node) return SETTINGS.has(node.VariableSetStmt.name?.toLowerCase() ?? "");
  if ("SelectStmt" in node)
    return !/^select\s+(pg_catalog\.)?(setval|lo_\w+|lowrite|pg_restore_\w+_stats)\s*\(/i.test(sql);
  if ("CommentStmt" in node)
    return !/EXTENSION|DATABASE|ROLE|TABLESPACE|LARGEOBJECT|EVENT|FOREIGN/.test(node.CommentStmt.objtype ?? "");
  return true;
}

/** What an ALTER TABLE does, or nothing for another statement. */
export function actionsOf(node: Node): string[] {
  const commands = "AlterTableStmt" in node ? (node.AlterTableStmt.cmds ?? []) : [];
  return commands.map((command) => ("AlterTableCmd" in command ? (command.AlterTableCmd.subtype ?? "") : ""));
}

import { DIALECTS, type Dialect } from "../../../design/dialect";
import type { ModelClass } from "../models/classes";
import { type Family, membersOf, sourcesOf } from "../models/families";
import { FIELD_WORDS, MINI_RECORD_WORDS, RENAME_WORDS } from "../models/vocabulary";
import { attempt, type Report, reportCondition, type Site, Unreadable } from "../report";
import type { Call } from "../ruby/calls";
import { isTruthy, type Options, requireText, requireTexts, textOption } from "../ruby/value";
import { type Conventions, isRailsType } from "../tables/column-type";
import { type ColumnSpec, isColumnMethod, TableDefinition } from "../tables/table-definition";

const GEM: Omit<Conventions, "dialect"> = {
  keyType: "bigint",
  datetimeType: "timestamp",
  takesJsonText: true,
  indexesReferences: false,
  requiresTimestamps: false,
};

/** What the classes of one family declare for their table. */
export class TableDraft {
  readonly definition: TableDefinition;
  /** By column: the members whose rows have it. */
  readonly owners = new Map<string, Set<ModelClass>>();
  /** The class that wrote each column, which may be an ancestor of its owner. */
  readonly authors = new Map<ColumnSpec, ModelClass>();
  readonly renames: { from: string; to: string; site: Site }[] = [];
  /** The associations that get no index. */
  readonly suppressed = new Set<string>();
  /** Each `index: :word`, which can be told from a column's name only when all columns are known. */
  readonly wordIndexes: { word: string; columns: string[]; site: Site }[] = [];
  createTable?: Call;

  constructor(
    readonly family: Family,
    private readonly report: Report,
    private readonly dialect: Dialect,
  ) {
    this.definition = new TableDefinition({ ...GEM, dialect }, report);
    for (const member of membersOf(family)) {
      for (const source of sourcesOf(member, family)) {
        for (const call of source.calls.filter(({ name }) => MINI_RECORD_WORDS.has(name))) {
          reportCondition(report, call);
          attempt(report, call.site, () => this.read(call, source));
          this.own(member, source);
        }
      }
    }
  }

  /** Gives the columns that were added since the last time to this member. */
  own(member: ModelClass, author = member): void {
    for (const column of this.definition.columns.values()) {
      if (this.authors.has(column)) continue;
      this.authors.set(column, author);
      this.share(column.name, member);
    }
  }

  share(column: string, member: ModelClass): void {
    this.owners.set(column, (this.owners.get(column) ?? new Set<ModelClass>()).add(member));
  }

  private read(call: Call, source: ModelClass): void {
    const { name, args, options, site } = call;
    const names = (what: string): string[] => requireTexts({ kind: "list", items: args }, what);
    if (FIELD_WORDS.has(name)) this.addFields(names("The field's name"), options, site);
    else if (RENAME_WORDS.has(name)) {
      const to = requireText(options.get("new_name") ?? args[1], "The option new_name");
      this.renames.push({ from: requireText(args[0], "The field's name"), to, site });
    } else if (name === "timestamps") this.definition.addTimestamps(options, site);
    else if (name === "create_table") this.createTable = call;
    else if (name === "suppress_index")
      for (const association of names("The association's name")) this.suppressed.add(association);
    else if (name === "schema" || name.startsWith("reset_")) this.readSchemaBlock(call, source);
    else this.definition.addIndex(args[0], options, site);
  }

  private addFields(names: string[], given: Options, site: Site): void {
    // The option `type` names the field's type only where `as` does not: a reference can have both.
    const typeKey = given.has("as") ? "as" : "type";
    const written = textOption(given, typeKey) ?? "string";
    const type = isRailsType(written.toLowerCase(), this.dialect) ? written.toLowerCase() : written;
    if (given.get(typeKey)?.kind === "symbol" && !isColumnMethod(type, this.dialect))
      throw new Unreadable(
        `:${type} is not one of Rails' column types. Give a type of ${DIALECTS[this.dialect].label}'s as a string.`,
      );
    const options = new Map([...given].filter(([key]) => key !== typeKey));
    const index = options.get("index");
    const made = names.map((name) => this.definition.addColumn(name, type, options, site));
    if (index?.kind === "hash") {
      const target = index.entries.get("column") ?? options.get("column");
      for (const columns of target ? [target] : made) this.definition.addIndex(columns, index.entries, site);
    } else if (index?.kind === "list") this.definition.addIndex(index, new Map(), site);
    else if (index?.kind === "boolean" && isTruthy(index))
      for (const columns of made) this.definition.addIndex(columns, new Map(), site);
    else if (isTruthy(index))
      this.wordIndexes.push({ word: requireText(index, "The option index"), columns: made.flat(), site });
  }

  /** As in the gem, a block or a reset starts the class's list of columns afresh. */
  private readSchemaBlock({ inside }: Call, source: ModelClass): void {
    const earlier = [...this.definition.columns.values()].filter(
      (column) => source === this.family.base && this.authors.get(column) === source,
    );
    for (const { name } of earlier) this.definition.columns.delete(name);
    this.definition.readBlock(inside());
    for (const { name, site } of earlier.filter((column) => !this.definition.columns.has(column.name)))
      this.report.gap(
        site,
        `${name} is left out, since a schema block replaces the fields before it. Move it below the block.`,
      );
  }
}

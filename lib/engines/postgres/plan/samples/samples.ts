import { enumTypeSql } from "../../../../design/field-type";
import type { Rule } from "../../../../schema/rule";
import type { Column, Schema, Table } from "../../../../schema/schema";
import { mentionedNames, renameObjects } from "../../../../sql/mentions";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import type { ObjectRename } from "../../../../upgrade/match/renames";
import { constraintClause, indexClause, typeClause } from "../../clauses";
import type { Sample } from "./sample";
import { regclass, SAMPLE } from "./sample";
import { preludeOf, standInsFor } from "./stand-ins";

/** Makes samples that read a table's SQL against the table as it will be, in temporary objects. */
export class Samples {
  /** Creates the stand-ins. */
  readonly prelude: string[];
  readonly standIns: ObjectRename[];
  private readonly types: Map<string, string>;

  constructor(live: Schema, wanted: Schema) {
    const standIns = standInsFor(live, wanted);
    this.prelude = preludeOf(standIns);
    this.standIns = standIns;
    this.types = new Map(standIns.map(({ from, to }) => [enumTypeSql(from), quoteQualified(to)]));
  }

  /** The type, or its stand-in. */
  typeSql(type: string): string {
    const suffix = type.endsWith("[]") ? "[]" : "";
    const standIn = this.types.get(type.slice(0, type.length - suffix.length));
    return standIn === undefined ? type : standIn + suffix;
  }

  /** The expression with its casts turned to the stand-ins. */
  sql(text: string): string {
    return renameObjects(text, this.standIns);
  }

  type(column: Column): Sample {
    return {
      before: `CREATE TEMP TABLE ${SAMPLE} (value `,
      text: this.typeClause(column),
      after: ")",
      read: `SELECT format_type(atttypid, atttypmod)
          || CASE WHEN attcollation <> typcollation THEN ' COLLATE ' || attcollation::regcollation ELSE '' END
        FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid WHERE attrelid = ${regclass(SAMPLE)} AND attnum = 1`,
      query: `SELECT NULL::${this.typeClause(column)}`,
    };
  }

  default(column: Column, expression: string): Sample {
    return {
      before: `CREATE TEMP TABLE ${SAMPLE} (value ${this.typeClause(column)} DEFAULT (`,
      text: this.sql(expression),
      after: "))",
      read: `SELECT coalesce((${expressionIn(SAMPLE)}), 'NULL')`,
      query: `SELECT (${this.sql(expression)})::${this.typeSql(column.type)}`,
    };
  }

  generated(table: Table, column: Column, expression: string, texts = [expression]): Sample {
    const { name, create, row } = this.standIn(table, texts);
    return {
      before: `${create}; ALTER TABLE pg_temp.${name} ADD modelwright_value ${this.typeClause(column)} GENERATED ALWAYS AS (`,
      text: this.sql(expression),
      after: ") STORED",
      read: expressionIn(name),
      query: `SELECT (${this.sql(expression)})::${this.typeSql(column.type)} ${row}`,
    };
  }

  partitionKey(table: Table, key: string): Sample {
    const { name, create } = this.standIn(table, [key]);
    return {
      before: `${create} PARTITION BY `,
      text: this.sql(key),
      after: "",
      read: `SELECT pg_get_partkeydef(${regclass(name)})`,
    };
  }

  /** Nothing for a rule that holds no SQL of its own. What the sample leaves out is compared as data. */
  rule(table: Table, rule: Rule): Sample | undefined {
    const sample = (text: string, around: (name: string) => Omit<Sample, "text">): Sample => {
      const { name, create, row } = this.standIn(table, [text]);
      const { before, after, read } = around(name);
      const outputs = outputsOf(rule);
      const query = outputs && `SELECT ${this.sql(outputs.join(", "))} ${row}`;
      return { before: `${create}; ${before}`, text: this.sql(text), after, read, query };
    };
    switch (rule.kind) {
      case "check":
        return sample(rule.expression, (name) => ({
          before: `ALTER TABLE pg_temp.${name} ADD CHECK (`,
          // A check that is validated is also planned, which runs parts of it.
          after: ") NOT VALID",
          read: `SELECT pg_get_expr(conbin, conrelid) FROM pg_constraint WHERE conrelid = ${regclass(name)}`,
        }));
      case "exclusion":
        return sample(rule.definition, (name) => ({
          before: `ALTER TABLE pg_temp.${name} ADD EXCLUDE `,
          after: "",
          read: `SELECT substr(pg_get_constraintdef(oid), 9) FROM pg_constraint WHERE conrelid = ${regclass(name)}`,
        }));
      case "index":
        return sample(indexClause({ ...rule, nullsNotDistinct: undefined }), (name) => ({
          before: `CREATE INDEX modelwright_index ON pg_temp.${name} `,
          after: "",
          read: `SELECT substring(pg_get_indexdef(${regclass("modelwright_index")}) FROM ' (USING .*)$')`,
        }));
      default:
        return undefined;
    }
  }

  /** Tries a clause of ALTER TABLE on an empty table that has these rules. It gives `rewrite`, `scan` or `none`. */
  trial(table: Table, rules: Rule[], clause: string): Sample {
    const clauses = rules.map((rule) => (rule.kind === "index" ? indexClause(rule) : constraintClause(rule)));
    const { name, create } = this.standIn(table, [clause, ...clauses]);
    const made = rules.map((rule, place) =>
      rule.kind === "index"
        ? `CREATE INDEX ON pg_temp.${name} ${clauses[place]}`
        : `ALTER TABLE pg_temp.${name} ADD ${clauses[place]}${"notValid" in rule ? " NOT VALID" : ""}`,
    );
    const [file, scans] = ["pg_relation_filenode", "pg_stat_get_xact_numscans"].map(
      (of) => `${of}(${regclass(name)})::text`,
    );
    const note = `SELECT set_config('modelwright.file', ${file}, true), set_config('modelwright.scans', ${scans}, true)`;
    return {
      before: [create, ...made.map((sql) => this.sql(sql)), note, `ALTER TABLE pg_temp.${name} `].join("; "),
      text: clause,
      after: "",
      read: `SELECT CASE WHEN ${file} <> current_setting('modelwright.file') THEN 'rewrite'
        WHEN ${scans} = current_setting('modelwright.scans') AND current_setting('track_counts')::boolean THEN 'none' ELSE 'scan' END`,
    };
  }

  /** A temporary table with only the columns that the texts name, so that equal rules of many tables make one sample. */
  standIn(table: Table, texts: string[]): { name: string; create: string; row: string } {
    const names = new Set(texts.flatMap((text) => [...mentionedNames(text)]));
    const name = names.has(table.name) ? quoteName(table.name) : SAMPLE;
    const columns = table.columns
      .filter((column) => names.has(column.name))
      .map((column) => `${quoteName(column.name)} ${this.typeClause(column)}`);
    const row = `FROM json_to_record('{}') AS ${name} (${[...columns, "modelwright_value int"].join(", ")})`;
    return { name, create: `CREATE TEMP TABLE ${name} (${columns.join(", ")})`, row };
  }

  typeClause(column: Column): string {
    return typeClause({ type: this.typeSql(column.type), collation: column.collation });
  }
}

/** A rule as the list of a SELECT: its expressions, and all else of it as a text. */
function outputsOf(rule: Rule): string[] | undefined {
  if (rule.kind === "check") return [`(${rule.expression})`];
  if (rule.kind !== "index") return undefined;
  const bare = indexClause({ ...rule, keys: rule.keys.map((key) => ({ ...key, column: "" })), where: undefined });
  const keys = rule.keys.map((key) => ("column" in key ? quoteName(key.column) : `(${key.expression})`));
  return [quoteText(bare), ...keys, `(${rule.where ?? "true"})`];
}

function expressionIn(name: string): string {
  return `SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = ${regclass(name)}`;
}

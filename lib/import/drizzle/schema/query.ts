import { words } from "../../../engines/postgres/clauses";
import { isKind, listOf, type Path, type Step, textOf, Unreadable, unreadable, type Value } from "../code/value";
import { type Reading, stepNamed } from "./reading";

const SELECTS = ["select", "selectDistinct", "selectDistinctOn"];
const JOIN = /^(left|right|inner|full|cross)Join$/;
const SET_OPERATION = /^(union|intersect|except)(All)?$/;
const CLAUSES = ["from", "where", "groupBy", "having", "orderBy", "limit", "offset"];

type Write = (value: Value) => string;

export function isQuery({ steps }: Path): boolean {
  return stepNamed(steps, ...SELECTS) !== undefined;
}

/** The SELECT that a chain of calls on Drizzle's query builder makes. */
export function querySql(
  reading: Reading,
  { steps: all }: Path,
  sqlOf: (value: Value, qualified?: boolean) => string,
): string {
  const write: Write = (value) => sqlOf(value);
  // What comes before is the way to the builder, such as `drizzle(url)`.
  const [select, ...steps] = all.slice(all.findIndex(({ name }) => SELECTS.includes(name)));
  const strange =
    stepNamed(all, "with") ??
    steps.find(({ name }) => !(CLAUSES.includes(name) || JOIN.test(name) || SET_OPERATION.test(name)));
  if (strange || !select) throw new Unreadable(`the query builder's ${strange?.name} is not read`, strange?.site);
  const isOn = select.name === "selectDistinctOn";
  const given = select.args?.[isOn ? 1 : 0];
  const from = stepNamed(steps, "from")?.args?.[0];
  const joins = steps.filter(({ name }) => JOIN.test(name));
  const selection = given === undefined ? [from, ...joins.map(({ args }) => args?.[0])] : [given];
  // SQLite keeps a view as it was written, and Drizzle names no table in what it selects from one alone.
  const isBare = reading.dialect === "sqlite" && joins.length === 0;
  const operations = steps.filter(({ name }) => SET_OPERATION.test(name));
  const clause = (keyword: string, name: string): string | false => {
    const values = (stepNamed(steps, name)?.args ?? []).flatMap((value) => reading.settled(value, given) ?? []);
    return values.length > 0 && `${keyword} ${values.map(write).join(", ")}`;
  };
  const joinSql = ({ name, args: [table, on] = [] }: Step): string =>
    words(
      name.replace("Join", "").toUpperCase(),
      "JOIN",
      write(table),
      on !== undefined && `ON ${write(reading.settled(on, given))}`,
    );
  const operationSql = ({ name, args = [] }: Step): string =>
    words(
      name.replace("All", " all").toUpperCase(),
      reading.dialect === "sqlite" ? write(args[0]) : `(${write(args[0])})`,
    );
  if (operations.length > 0 && stepNamed(steps, "orderBy", "limit", "offset"))
    throw new Unreadable("it both combines queries and orders or limits them", select.site);
  return words(
    "SELECT",
    select.name !== "select" && "DISTINCT",
    isOn && `ON (${listOf(select.args?.[0], "what it is distinct on").map(write).join(", ")})`,
    selection.flatMap((value) => selected(reading, value, (part) => sqlOf(part, !isBare), isBare)).join(", "),
    `FROM ${write(from)}`,
    ...joins.map(joinSql),
    clause("WHERE", "where"),
    clause("GROUP BY", "groupBy"),
    clause("HAVING", "having"),
    ...operations.map(operationSql),
    clause("ORDER BY", "orderBy"),
    clause("LIMIT", "limit"),
    clause("OFFSET", "offset"),
  );
}

/** A selection's keys name nothing in the database: a column keeps its own name unless `as` gives it another. */
function selected(reading: Reading, value: Value, write: Write, isBare: boolean): string[] {
  if (value instanceof Map) return [...value.values()].flatMap((item) => selected(reading, item, write, isBare));
  if (isKind(value, "template")) return [write(value)];
  if (!isKind(value, "path")) throw unreadable(value, "a part of what it selects");
  const declared = reading.tableOf(value);
  if (declared && value.steps.length <= declared.path.steps.length)
    return [...declared.names.values()].map((name) =>
      (isBare ? [name] : [declared.table.name, name]).map(reading.quote.name).join("."),
    );
  const alias = stepNamed(value.steps, "as");
  return [words(write(value), alias && `AS ${reading.quote.name(textOf(alias.args?.[0], "its alias"))}`)];
}

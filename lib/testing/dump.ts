import type { ScratchDatabase } from "./scratch-database";

/** The SQL of each object, by its kind and name: `TABLE public.pets`. */
export type Dump = Record<string, string>;
export type Dumpable = Pick<ScratchDatabase, "dump" | "sibling">;

/** A list of varchar values, or an AND within an AND, which PostgreSQL spells otherwise once it has read its own output. */
const RESPELLED = /\]\)::text\[\]|\){2} AND /;

/**
 * What `pg_dump --schema-only` says of each object outside the journal.
 * A table's columns and storage parameters are sorted, since no upgrade can choose their order.
 */
export async function dumpOf(database: Dumpable): Promise<Dump> {
  const script = await scriptOf(database);
  return objectsIn(RESPELLED.test(script) ? await restored(script, database) : script);
}

export function without(dump: Dump, objects: RegExp): Dump {
  return Object.fromEntries(Object.entries(dump).filter(([object]) => !objects.test(object)));
}

async function scriptOf({ dump }: Dumpable): Promise<string> {
  const script = await dump(["--schema-only", "--exclude-schema=modelwright"]);
  // A name that PostgreSQL made up for a NOT NULL tells what the table and column were called at the time.
  return script
    .replace(/^\\(un)?restrict .*\n/gm, "")
    .replace(/ CONSTRAINT (\w+_not_null\d*|"(?:[^"]|"")*_not_null\d*")(?= NOT NULL)/g, "");
}

/** The server settles the spelling, so that no pattern of ours can hide a difference. */
async function restored(script: string, database: Dumpable): Promise<string> {
  const copy = await database.sibling();
  try {
    await copy.sql(script);
    return await scriptOf(copy);
  } finally {
    await copy.drop();
  }
}

function objectsIn(script: string): Dump {
  const objects: Dump = {};
  const [, ...parts] = script.split(/^--\n-- Name: (.*); Type: (.*); Schema: (.*); Owner: .*\n--\n/m);
  while (parts.length > 0) {
    const [name, type, schema, text] = parts.splice(0, 4);
    const body = text.replace(/^(SET default_.*|--\n-- PostgreSQL database dump complete\n--)$/gm, "").trim();
    const key = `${type} ${schema === "-" ? "" : `${schema}.`}${name}`;
    objects[key] = (objects[key] ?? "") + sortedParameters(type === "TABLE" ? sortedColumns(body) : body);
  }
  return objects;
}

function sortedColumns(table: string): string {
  const [create, ...settings] = table.split(/(?<=;)\n+(?=ALTER )/);
  const sorted = create.replace(/(?<=\(\n) {4}[\s\S]*?(?=\n\))/, (list) =>
    list
      .split(/,\n(?= {4}\S)/)
      .sort()
      .join(",\n"),
  );
  return [sorted, ...settings.sort()].join("\n");
}

function sortedParameters(sql: string): string {
  return sql.replace(/(?<=WITH \()[\w.]+=[^)]*/g, (parameters) => parameters.split(", ").sort().join(", "));
}

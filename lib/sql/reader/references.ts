import type { Token } from "../tokens";

export interface Span {
  start: number;
  end: number;
}

/** A possibly qualified name, and where it stands in the text. */
export interface NameReference extends Span {
  schema?: string;
  name: string;
}

export interface RelationReference extends NameReference {
  /** An item of FROM with no alias, whose columns are qualified by the table's own name. */
  lacksAlias?: boolean;
}

export interface ColumnReference extends Span {
  /** The column's own name, which is the last of `posts.title`. In a trigger's arguments it is a string. */
  token: Token;
  qualifier?: NameReference;
  scope: Scope;
  /** The end of the output column or XML element that takes its name from this column. */
  namesOutputAt?: number;
  /** In ORDER BY a bare name is first that of an output column, and in GROUP BY it is last. */
  outputs?: { names: string[]; comeFirst: boolean };
}

/** A string, and what says which type it is of. */
export interface TextReference {
  token: Token;
  /** The type that it is cast to. */
  type?: NameReference;
  /** The column that it is compared with. */
  column?: ColumnReference;
  /** It is the name of a table or sequence, or the like, as in `'pets'::regclass`. */
  namesAnObject?: boolean;
}

/** A value, as far as its type can be told. `typed` is a constant or a cast, and `text` a string that has no type yet. */
export type Operand =
  | { kind: "column"; column: ColumnReference }
  | { kind: "text"; value: string }
  | { kind: "typed"; type: string }
  | { kind: "null" | "unknown" }
  | Operation;

/** An operator or function, or `cast`, `case`, `where` or `order by`. `=` stands for every equality, and `<` for every ordering. */
export interface Operation {
  kind: "operation";
  name: string;
  operands: Operand[];
}

/** What the names at one place of a query may come from. */
export interface Scope {
  sources: Source[];
  /** The columns that a join has made one, so that they need no qualifier. */
  joined: string[] | "all";
  commonTables: ReadonlyMap<string, Source>;
  parent?: Scope;
}

/** One item of FROM. With neither `relation` nor `outputs` it is a function, whose columns only the server knows. */
export interface Source {
  /** The alias, where there is one. */
  alias?: string;
  /** What stands before the dot of its columns. */
  name?: string;
  relation?: RelationReference;
  outputs?: Output[];
  /** New names for its first columns. */
  columnAliases: string[];
  /** A bare name never means one of its columns. */
  needsQualifier?: boolean;
}

/** A column of a query's result, or for `*` all columns of some sources. A name that the server chooses is left out. */
export type Output = { name?: string } | { sources: Source[] };

/** All that a piece of SQL refers to. */
export interface References {
  columns: ColumnReference[];
  /** The names in `JOIN … USING`, once for each side. */
  joinColumns: ColumnReference[];
  /** The tables and views. */
  relations: RelationReference[];
  /** Its aliases and WITH queries. */
  ownNames: string[];
  /** Names of a source with no column after them, as in `posts.*` and `FOR UPDATE OF posts`. */
  sourceNames: { name: NameReference; scope: Scope }[];
  types: NameReference[];
  functions: NameReference[];
  texts: TextReference[];
  /** The inner ones first. */
  operations: Operation[];
  /** Of an expression with no AND or OR at its top: all of it. */
  value?: Operand;
  /** Where the grammar stops matching. The rest is then read as far as it holds expressions. */
  mistake?: Span;
  /** Of a definition: the table that it is on, or is a partition of. */
  subject?: NameReference;
  /** Of a view: its columns. */
  result?: Source;
  /** Of a function in SQL or PL/pgSQL: what its body refers to. A name there may also be a variable. */
  body?: Body;
}

export interface Body extends References {
  /** Every name that may be an argument or a variable. It errs on the side of too many. */
  variables: Set<string>;
  /** It has a CREATE of its own, as for a temporary table. */
  makesTables: boolean;
}

export const OUTERMOST: Scope = { sources: [], joined: [], commonTables: new Map() };

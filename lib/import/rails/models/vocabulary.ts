export const MACROS = ["belongs_to", "has_one", "has_many", "has_and_belongs_to_many"] as const;
export type Macro = (typeof MACROS)[number];

/** Everything that declares an association: Rails' four macros, and those of Rails and common gems that stand for some. */
export const ASSOCIATION_WORDS: ReadonlySet<string> = new Set([
  ...MACROS,
  "delegated_type",
  "has_one_attached",
  "has_many_attached",
  "has_rich_text",
  "has_paper_trail",
  "rolify",
  "resourcify",
]);

export const FIELD_WORDS: ReadonlySet<string> = new Set(["field", "key", "property", "col"]);

export const RENAME_WORDS: ReadonlySet<string> = new Set([...FIELD_WORDS].map((word) => `rename_${word}`));

export const MINI_RECORD_WORDS: ReadonlySet<string> = new Set([
  ...FIELD_WORDS,
  ...RENAME_WORDS,
  "timestamps",
  "schema",
  "reset_schema!",
  "reset_table_definition!",
  "create_table",
  "index",
  "add_index",
  "suppress_index",
]);

export const VOCABULARY: ReadonlySet<string> = new Set([...ASSOCIATION_WORDS, ...MINI_RECORD_WORDS]);

/** Each kind of type, default, key, index and view that SQLite and MySQL have, under names that an export needs itself. */
export const DIALECT_SCHEMAS = {
  sqlite: `
    CREATE TABLE blob (
      id integer PRIMARY KEY, name nvarchar(6) NOT NULL COLLATE nocase UNIQUE, said text DEFAULT 'it''s', bare text DEFAULT plain,
      low int DEFAULT -1, part double NOT NULL, price decimal(8,2) NOT NULL DEFAULT 4.99, flag boolean NOT NULL DEFAULT 1, day date NOT NULL,
      clock time NOT NULL, created_at datetime NOT NULL, seen timestamp DEFAULT CURRENT_TIMESTAMP, soon text DEFAULT (date('now', '+1 day')),
      data json NOT NULL DEFAULT '{}', bytes blob NOT NULL DEFAULT x'00ff', untyped, money money NOT NULL,
      twice int GENERATED ALWAYS AS (low * 2) STORED, CHECK (low < 9));
    CREATE INDEX by_name ON blob (name COLLATE binary DESC, lower(said)) WHERE low < 0;
    CREATE TABLE "odd ""one\`" (
      code text NOT NULL, at datetime NOT NULL, blob_id bigint NOT NULL REFERENCES blob ON DELETE CASCADE, PRIMARY KEY (code, at)) WITHOUT ROWID;
    CREATE TABLE counted (id integer PRIMARY KEY AUTOINCREMENT, held any, parent_id integer REFERENCES counted) STRICT;
    CREATE TABLE uncounted (id int NOT NULL PRIMARY KEY);
    CREATE VIEW names AS SELECT "name" FROM blob WHERE name <> '\${x}';
    CREATE TRIGGER keep BEFORE DELETE ON counted BEGIN SELECT 1; END;`,
  mysql: `
    CREATE TABLE year (
      id bigint unsigned AUTO_INCREMENT PRIMARY KEY, name varchar(6) COLLATE utf8mb4_bin NOT NULL UNIQUE, said varchar(9) DEFAULT 'it''s',
      note text DEFAULT ('none'), story longtext NOT NULL, low tinyint NOT NULL DEFAULT -1, padded int(5) unsigned zerofill NOT NULL,
      part float NOT NULL, price decimal(4,2) unsigned NOT NULL, flag boolean NOT NULL DEFAULT true, day date NOT NULL, clock time(3) NOT NULL,
      year year NOT NULL, created_at datetime(6) NOT NULL, seen timestamp NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP,
      data json NOT NULL, bytes varbinary(4) NOT NULL, bits bit(8) NOT NULL, mood enum('sad','it''s ok') NOT NULL, tags set('a','b'), spot point,
      twice int GENERATED ALWAYS AS (low * 2) VIRTUAL, CONSTRAINT small CHECK (low < 9),
      KEY by_story (story(10), name DESC), FULLTEXT KEY words (story));
    CREATE TABLE \`odd "one\` (
      code char(3) NOT NULL, at datetime(6) NOT NULL, year_id bigint unsigned NOT NULL, PRIMARY KEY (code, at),
      CONSTRAINT odd_year FOREIGN KEY (year_id) REFERENCES year (id) ON DELETE CASCADE);
    CREATE TABLE tokens (id binary(16) PRIMARY KEY DEFAULT (unhex(replace(uuid(), '-', ''))), made datetime DEFAULT CURRENT_TIMESTAMP);
    CREATE SQL SECURITY INVOKER VIEW names AS SELECT \`name\` FROM year WHERE name <> '\${x}' WITH CHECK OPTION;
    CREATE TRIGGER keep BEFORE DELETE ON tokens FOR EACH ROW SET @seen = 1;`,
};

/** A database that no careful person would make, with all that can trip generated code. */
export const AWKWARD_SCHEMA = String.raw`
CREATE SCHEMA "other side";
CREATE TYPE mood AS ENUM ('it''s "fine"', 'back\slash', 'ok');
CREATE TYPE "other side".mood AS ENUM ('a');
CREATE TYPE nothing AS ENUM ();
CREATE TYPE pair AS (a int, b text);
CREATE DOMAIN year AS integer CHECK (VALUE > 1900);
CREATE SEQUENCE tickets;

CREATE TABLE class (id serial PRIMARY KEY, "default" text DEFAULT 'a${"`"}b${"$"}{c}\d''e', constructor int, __proto__ int,
  save boolean DEFAULT false, errors text, "then" text, "1st" int DEFAULT -1, "?" int, a_b int, "aB" int, "getSQL" int);
COMMENT ON TABLE class IS 'Ends */ early? // @ts-ignore ${"`"}quoted${"`"}
and goes on';
COMMENT ON COLUMN class.save IS '@ts-nocheck';
CREATE TABLE "other side".class (id bigserial PRIMARY KEY, class_id int REFERENCES class ON DELETE CASCADE, mood "other side".mood);
CREATE TABLE dates (id int GENERATED ALWAYS AS IDENTITY (START WITH 10 INCREMENT BY 5) CONSTRAINT oddly_named PRIMARY KEY, at timestamp(3));
CREATE TABLE promises (id int PRIMARY KEY, date int REFERENCES dates, other_date_id int REFERENCES dates ON UPDATE RESTRICT);
CREATE TABLE text (body text COLLATE "C");
CREATE TABLE "table" (id int PRIMARY KEY, parent_id int REFERENCES "table");
CREATE TABLE empty ();
CREATE TABLE 顧客 (番号 int PRIMARY KEY, 名前 text DEFAULT '名無し', "имя клиента" text, नाम text);
CREATE TABLE hens (id int PRIMARY KEY, egg_id int);
CREATE TABLE eggs (id int PRIMARY KEY, hen_id int UNIQUE REFERENCES hens DEFERRABLE INITIALLY DEFERRED);
ALTER TABLE hens ADD FOREIGN KEY (egg_id) REFERENCES eggs;
CREATE TABLE readings (sensor int, at timestamptz, value real DEFAULT 1.5, PRIMARY KEY (sensor, at)) PARTITION BY RANGE (at);
CREATE TABLE readings_all PARTITION OF readings DEFAULT;
CREATE TABLE alarms (sensor int, at timestamptz, FOREIGN KEY (sensor, at) REFERENCES readings MATCH FULL);
CREATE TABLE old_promises (note text) INHERITS (promises);

CREATE TABLE everything (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(), ticket bigint DEFAULT nextval('tickets'), small smallserial,
  mood mood DEFAULT 'ok', moods mood[] DEFAULT '{}', nothing nothing, pair pair, year year, years year[], bytes bytea,
  words tsvector, during tstzrange, price money, amount numeric(9,2) DEFAULT 0.50, grid int[][], code char(3), flags bit(4),
  mask varbit, spot point, ring circle, doc xml, data jsonb DEFAULT '{"a": "b"}', raw json, span interval day to second,
  pause interval(3), clock timetz(2), day date DEFAULT CURRENT_DATE, host inet, ratio double precision, object oid,
  doubled numeric GENERATED ALWAYS AS (amount * 2) STORED, name varchar(20) NOT NULL DEFAULT 'x',
  CONSTRAINT name_shape CHECK (name ~ '^\w+$' AND name IN ('x', 'y${"`"}')), UNIQUE (code, day), EXCLUDE USING gist (during WITH &&)
) WITH (fillfactor = 80);
CREATE INDEX ON everything (lower(name) text_pattern_ops, day DESC, amount NULLS FIRST) WHERE mood = 'ok';
CREATE UNIQUE INDEX ON everything (name COLLATE "C", ticket DESC NULLS LAST) INCLUDE (day) WITH (fillfactor = 70);
CREATE INDEX ON everything USING gin (data jsonb_path_ops);
ALTER TABLE everything ENABLE ROW LEVEL SECURITY;
CREATE VIEW names AS SELECT name FROM everything;
`;

import { expect, test } from "vitest";
import { readMysqlScripts } from ".";

const read = (text: string) => readMysqlScripts([{ path: "dump.sql", text }]);

test("a dump's version comments, delimiters, stand-in views and definers are read through", () => {
  const { schema, gaps } = read(`/*M!999999\\- enable the sandbox mode */
/*!40101 SET NAMES utf8 */; USE \`shop\`;
CREATE TABLE \`t\` (\`a\` int(11) DEFAULT NULL /*!80023 INVISIBLE */, b text) /*!50100 PARTITION BY HASH (\`a\`) */;
INSERT INTO t VALUES (1,'x\\'; DROP TABLE t; -- '),(2,"/*"); # DROP TABLE t;
/*!50001 CREATE VIEW \`v\` AS SELECT 1 AS \`a\`*/;
DELIMITER $$
/*!50003 CREATE*/ /*!50017 DEFINER=\`root\`@\`%\`*/ /*!50003 TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.b = ';'; END */$$
CREATE PROCEDURE p() BEGIN DO 1; END$$
DELIMITER ;
/*!50001 DROP VIEW IF EXISTS \`v\`*/;
/*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=\`root\`@\`%\` SQL SECURITY DEFINER */ /*!50001 VIEW \`v\` AS select \`shop\`.\`t\`.\`a\` from shop.t */;`);
  expect(gaps).toEqual([]);
  expect(schema.tables).toMatchObject([
    { columns: [{ type: "int", invisible: true }, { type: "text" }], partitionBy: "HASH (`a`)" },
  ]);
  expect(schema.definitions.map(({ sql }) => sql)).toEqual([
    "CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.b = ';'; END",
    "CREATE PROCEDURE p() BEGIN DO 1; END",
    "CREATE VIEW `v` AS select `t`.`a` from t",
  ]);
});

test("what cannot be read is a gap with its line and its table, and the rest arrives", () => {
  const { schema, gaps } = read(`CREATE TABLE t (a int, b money);
ALTER TABLE t DROP a, ADD PERIOD FOR p (a, a);
CALL migrate();
RENAME TABLE t TO u;
CREATE TABLE copy AS SELECT 'never closed`);
  expect(schema.tables).toMatchObject([{ name: "u", columns: [{ name: "a" }] }]);
  expect(gaps.map(({ line, tables, part }) => [line, tables?.[0]?.name, part])).toEqual([
    [1, "u", "column"],
    [2, "u", "table"],
    [3, undefined, undefined],
    [5, "copy", "table"],
  ]);
});

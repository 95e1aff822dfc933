import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { autoUpgrade, convertDialect, exportDesign, load, plan } from "..";
import { rowsAt } from "../import/database/by-url";
import { proposeModels } from "../import/inference";
import { writeNextMigration } from "../review/migrations";
import { blogDesign } from "./blog-design";
import { userFolder } from "./command-line";
import { fullDesign } from "./export/full-design";

/** An empty database, and a way to run a script in it as its own client would. */
type NewDatabase = () => Promise<{ url: string; load(script: string): unknown }>;

const RUBY = `class Cart < ActiveRecord::Base
  field :paint, index: true
  has_many :tickets, as: :holder
end
class WagonCart < Cart
  field :axles, as: :integer
end
class Ticket < ActiveRecord::Base
  belongs_to :holder, polymorphic: true
end`;

/** From each kind of source to a real SQLite or MySQL database, and back. */
export function testTrips(dialect: "sqlite" | "mysql", newDatabase: NewDatabase): void {
  test("a converted design is built by its SQL, and neither it nor its import plans anything there", async () => {
    for (const drawn of [blogDesign(), fullDesign()]) {
      const [{ design }, database] = [convertDialect(drawn, dialect), await newDatabase()];
      await expect(plan(drawn, { db: database.url })).rejects.toThrow(`--dialect ${dialect}`);
      await database.load(exportDesign(design, "sql")[0]?.text ?? "");
      for (const source of [design, database.url])
        expect(await plan(source, { db: database.url })).toMatchObject({ steps: [], blockers: [] });
    }
  });

  test("Ruby models take its dialect, and its rows give their family and polymorphism back", async () => {
    const [{ folder }, database] = [userFolder({ "models.rb": RUBY }), await newDatabase()];
    await autoUpgrade(join(folder, "models.rb"), { db: database.url });
    await database.load(`INSERT INTO carts (type, axles) VALUES (NULL, NULL), ('WagonCart', 2);
      INSERT INTO tickets (holder_type, holder_id) VALUES ('Cart', 1), ('Cart', 2);`);
    const { proposals, unchecked } = await proposeModels((await load(database.url)).design, await rowsAt(database.url));
    expect([proposals.map(({ summary }) => summary), unchecked]).toEqual([
      ["Cart has the subclass WagonCart", "Ticket.holder is polymorphic, and points at Cart"],
      [],
    ]);
  });

  test("migration files lead to each version in turn, and then nothing is left to write", async () => {
    const [{ folder }, database] = [userFolder({}), await newDatabase()];
    const versions = [
      `CREATE TABLE hives (id integer PRIMARY KEY, mood varchar(9) DEFAULT 'calm');
       CREATE TABLE bees (id integer PRIMARY KEY, hive_id integer, CONSTRAINT home FOREIGN KEY (hive_id) REFERENCES hives (id) ON DELETE CASCADE);`,
    ];
    const trigger =
      "CREATE TRIGGER swarm AFTER INSERT ON hives FOR EACH ROW BEGIN INSERT INTO bees VALUES (new.id, new.id); END";
    versions.push(
      `${versions[0]?.replace("calm", "busy")}\n${dialect === "mysql" ? `DELIMITER //\n${trigger}//` : `${trigger};`}`,
    );
    const source = join(folder, "schema.sql");
    const write = async () => writeNextMigration(join(folder, "m"), source, await load(source, { dialect }));
    for (const version of versions) {
      writeFileSync(source, version);
      const { paths, failures } = await write();
      expect([paths.length, failures]).toEqual([1, []]);
      await database.load(readFileSync(join(folder, "m", paths[0] ?? ""), "utf8"));
      expect(await plan(source, { db: database.url })).toMatchObject({ steps: [], blockers: [] });
    }
    expect(await write()).toMatchObject({ paths: [], review: { steps: [] } });
  });
}

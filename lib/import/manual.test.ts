import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseDesign, serializeDesign } from "../design/file";
import { userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { exampleIn } from "../testing/manual";
import { model, sketch } from "../testing/sketch";

const PRISMA = `model Pet {
  id String @id @default(dbgenerated("gen_random_uuid()")) @db.Uuid
  name String?
  @@map("pets")
}`;

const commandsUnder = (heading) =>
  exampleIn("importing.md", "sh", heading)
    .trim()
    .split("\n")
    .map((line) => line.split(" ").slice(1));
const designIn = (folder) => parseDesign(readFileSync(join(folder, "design.json"), "utf8"));

test("each of the manual's imports gives a design whose plan is empty", async () => {
  const { url } = await testDatabase("CREATE TABLE pets (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), name text)");
  const { modelwright } = userFolder({ "schema.prisma": PRISMA }, url);
  for (const words of commandsUnder("Importing")) {
    expect(await modelwright(...words.map((word) => word.replace(/^postgres:.*/, url)))).toMatchObject({ code: 0 });
    expect(await modelwright("plan", "design.json", "--check")).toMatchObject({ code: 0 });
  }
});

test("the manual's merge shows its changes, and makes them only when told to", async () => {
  const key = { kind: "generated", type: "uuid" };
  const drawn = sketch(model("Pet", ["age:integer"], { key }), model("Dog", [], { parentId: "Pet" }));
  const { folder, modelwright } = userFolder({ "schema.prisma": PRISMA, "design.json": serializeDesign(drawn) });
  const [words] = commandsUnder("Importing again");
  expect(await modelwright(...words)).toMatchObject({
    code: 1,
    out: exampleIn("importing.md", "text", "Importing again"),
    error: expect.stringContaining("--yes"),
  });
  expect(designIn(folder)).toEqual(drawn);
  await modelwright(...words, "--yes");
  expect(designIn(folder).models).toMatchObject([{ id: "Pet", fields: [{ name: "name" }] }, { id: "Dog" }]);
});

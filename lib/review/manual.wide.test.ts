import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serializeDesign } from "../design/file";
import { userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { exampleIn } from "../testing/manual";
import { model, sketch } from "../testing/sketch";

test("the manual's change goes from a branch to production", async () => {
  const [staging, production] = [await testDatabase(), await testDatabase()];
  const person = model("Person", ["name"]);
  const { folder, run, modelwright } = userFolder({ "design.json": serializeDesign(sketch(person)) });
  const git = (...words) => run("git", "-c", "user.name=Test", "-c", "user.email=test@example.com", ...words);
  const urls = { $STAGING_URL: staging.url, $PRODUCTION_URL: production.url };
  const follow = async (heading) => {
    let out = "";
    for (const line of exampleIn("releases.md", "sh", heading).trim().split("\n")) {
      const [program, ...words] = [...line.matchAll(/"([^"]*)"|\S+/g)].map(
        ([all, inner = all]) => urls[inner] ?? inner,
      );
      const result = await (program === "git" ? git : modelwright)(...words);
      expect(result, line).toMatchObject({ code: 0 });
      out += result.out;
    }
    return out;
  };
  await git("init", "-b", "main");
  await follow("Set up the repository");
  person.fields.push({ ...model("Person", ["email"]).fields[0], unique: true });
  writeFileSync(join(folder, "design.json"), serializeDesign(sketch(person)));
  expect(await follow("Review")).toContain(exampleIn("releases.md", "text", "Review"));
  await follow("Try it on staging");
  expect(await production.sql("SELECT email FROM people")).toEqual([]);
  expect(await follow("Migration files")).toMatch(/^migrations\/0001_create_person\w*\.sql\n$/);
});

import { expect, test } from "vitest";
import { userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { exampleIn } from "../testing/manual";
import { PLATFORM, urlFor } from "../testing/roles";

test("the commands of the page on hosted databases run, as a role that is no superuser", {
  timeout: 600_000,
}, async () => {
  const database = await testDatabase(`${PLATFORM} CREATE SCHEMA billing AUTHORIZATION customer;`);
  const url = urlFor("customer", database.url);
  const { modelwright } = userFolder({ "notes.sql": exampleIn("hosted.md", "sql") }, url);
  const lines = `${exampleIn("hosted.md", "sh")}${exampleIn("hosted.md", "sh", "External things")}`.trim().split("\n");
  let said = "";
  for (const line of lines) {
    const { code, out, error } = await modelwright(...line.replace("$DATABASE_URL", url).split(" ").slice(1));
    expect(code, `${line}\n${out}${error}`).toBe(0);
    said = out;
  }
  expect(said).toContain("Of auth, storage the design has only what it points at");
  expect((await modelwright("import", "notes.sql", "--schema", "public", "--out", "a.json")).error).toContain(
    "schemas of a database",
  );
});

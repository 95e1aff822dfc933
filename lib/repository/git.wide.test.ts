import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyChange } from "../design/change";
import type { Design } from "../design/design";
import { removeParts } from "../design/edit/removal";
import { parseDesign, serializeDesign } from "../design/file";
import { followRenames } from "../schema/renames";
import { userFolder } from "../testing/command-line";
import { model, sketch } from "../testing/sketch";
import { readConflictedFile } from "./conflicted-file";

const START = {
  ...sketch(model("Pet", ["name", "age"]), model("Vet", ["town"])),
  layout: { positions: { Pet: { x: 0, y: 0 }, Vet: { x: 400, y: 0 } } },
};

async function repository(files = { "design.json": serializeDesign(START) }) {
  const { folder, run, modelwright } = userFolder(files);
  const git = (...words) => run("git", "-c", "user.name=Test", "-c", "user.email=test@example.com", ...words);
  const path = join(folder, "design.json");
  const text = () => readFileSync(path, "utf8");
  const commit = async (edit: (design: Design) => Design | undefined = () => undefined) => {
    const draft = parseDesign(text());
    writeFileSync(path, serializeDesign(followRenames(parseDesign(text()), edit(draft) ?? draft)));
    await git("add", ".");
    await git("commit", "-m", "Edit");
  };
  await git("init", "-b", "main");
  /** Makes one edit on main and one on a branch, and merges the branch. */
  const merge = async (ours, theirs) => {
    await commit();
    await git("switch", "-C", "branch");
    await commit(theirs);
    await git("switch", "main");
    await commit(ours);
    return git("merge", "branch");
  };
  return { folder, path, text, git, modelwright, commit, merge };
}

const outline = ({ models }: Design) =>
  models.map(({ name, fields }) => `${name}: ${fields.map((field) => field.name)}`);
const grow = (name: string, x: number) => (design: Design) => {
  design.models.push(model(name, ["size"]));
  design.models[0].fields.push(...model("Pet", [name.toLowerCase()]).fields);
  Object.assign(design.layout.positions, { Pet: { x, y: 9 }, [name]: { x, y: 300 } });
};
const rename = (pet: string, town: string) => (design: Design) => {
  design.models[0].name = pet;
  design.models[1].fields[0].name = town;
  design.models.push(model(`${pet}Toy`));
};

test("after init, branches that each add a model and a field and move a box merge by themselves", async () => {
  const { modelwright, merge, text } = await repository();
  expect(await modelwright("init")).toMatchObject({ code: 0, out: expect.stringContaining("Found design.json") });
  expect((await merge(grow("Bowl", 1), grow("Cage", 2))).code).toBe(0);
  const merged = parseDesign(text());
  expect(outline(merged)).toEqual(["Pet: name,age,bowl,cage", "Vet: town", "Bowl: size", "Cage: size"]);
  expect(merged.layout.positions).toMatchObject({ Pet: { x: 1 }, Cage: { x: 2 } });

  const review = await modelwright("diff", "branch:design.json", "design.json", "--json", "--check");
  expect([
    review.code,
    JSON.parse(review.out)
      .steps.map(({ id }) => id)
      .sort(),
  ]).toEqual([...[2, ["addColumn pets.bowl", "createTable bowls"]]]);
  expect((await modelwright("diff", "mian:design.json", "design.json")).error).toContain("no revision mian");

  const twin = (id) => (design) => void design.models.push(model("Twin", [], { id }));
  expect(await merge(twin("a"), twin("b"))).toMatchObject({ code: 1, error: expect.stringContaining("do not fit") });
});

test("a rename against a rename is a conflict, and each is then a question of its own", async () => {
  const { modelwright, merge, text, path } = await repository();
  await modelwright("init", "--no-ci");
  expect(await merge(rename("Animal", "city"), rename("Beast", "place"))).toMatchObject({
    code: 1,
    error: expect.stringContaining("design.json: both sides changed Pet and Vet.town"),
  });
  expect(text().match(/^<<<<<<< /gm)?.length).toBeGreaterThan(1);
  expect(() => parseDesign(text())).toThrow(/conflict markers. Open it with modelwright studio/);
  const { design, merge: open } = await readConflictedFile(path, text());
  expect(outline(design)).toEqual(["Animal: name,age", "Vet: city", "AnimalToy: ", "BeastToy: "]);
  expect(open.questions.map(({ change }) => outline(applyChange(design, change)).slice(0, 2))).toEqual([
    ["Beast: name,age", "Vet: city"],
    ["Animal: name,age", "Vet: place"],
  ]);
});

test("the markers of git's own merge by lines are merged too, and a deletion is asked about whole", async () => {
  const { merge, text, path, git } = await repository();
  expect((await merge(grow("Bowl", 1), grow("Cage", 2))).code).toBe(1);
  const grown = await readConflictedFile(path, text());
  expect(outline(grown.design)).toEqual(["Pet: name,age,bowl,cage", "Vet: town", "Bowl: size", "Cage: size"]);
  expect(grown.merge).toEqual({ labels: ["HEAD", "branch"], questions: [] });

  await git("merge", "--abort");
  await merge(
    (design) => removeParts({ ...design, name: "Ours" }, ["Vet"]),
    (design) => {
      design.name = "Theirs";
      design.models[1].fields[0].required = true;
      design.models[0].associations.push({ kind: "belongsTo", id: "link", name: "vet", targetId: "Vet" });
    },
  );
  const { design, merge: open } = await readConflictedFile(path, text());
  expect(open.questions.map(({ places }) => places[0]).sort()).toEqual(["Vet", "the design's name"]);
  const back = applyChange(design, open.questions.find(({ places }) => places[0] === "Vet")?.change ?? []);
  expect(back).toMatchObject({ name: "Ours", models: [{ associations: [{ name: "vet" }] }, { name: "Vet" }, {}] });
});

test("init starts from the schema that the repository has, replaces nothing, and writes a job that runs", async () => {
  const dbml = "Table pets {\n id int [pk]\n}";
  const { folder, modelwright, text, git } = await repository({ "a.dbml": dbml, ".gitattributes": "* text=auto" });
  await git("add", ".");
  await git("commit", "-m", "Start");
  expect((await modelwright("init")).code).toBe(0);
  const design = text();
  expect(outline(parseDesign(design))).toEqual(["Pet: id"]);
  expect((await modelwright("init")).out).not.toContain("Wrote");
  const read = (path) => readFileSync(join(folder, path), "utf8");
  expect([text(), read(".gitattributes")]).toEqual([design, "* text=auto\n/design.json merge=modelwright\n"]);

  await git("add", ".");
  await git("commit", "-m", "Set up");
  const [, words] = /modelwright (diff .*) >>/.exec(read(".github/workflows/modelwright.yml")) ?? [];
  const job = await modelwright(...words.replaceAll("$DESIGN", "design.json").replaceAll('"', "").split(" "));
  expect(job).toMatchObject({ code: 0, out: expect.stringContaining("| Create Pet (table pets) | safe |") });
  expect((await modelwright("import", "HEAD:.", "--out", "again.json")).out).toContain("1 model");

  const bare = await repository({ "package.json": "{}" });
  expect((await bare.modelwright("init", "db/shop.json")).out).toContain("db/shop.json, which is empty");
  expect((await userFolder({}).modelwright("init")).error).toContain("Run git init first");
});

import { expect, test } from "vitest";
import { Inflector } from "./inflector";

// The expected words are what ActiveSupport 6.1 answers.
const PLURALS = `person:people salesperson:salespeople human:humen child:children ox:oxen box:boxes mouse:mice house:houses
  quiz:quizzes matrix:matrices index:indices status:statuses campus:campus category:categories day:days wife:wives
  shelf:shelves leaf:leafs staff:staffs analysis:analyses axis:axes medium:media data:data virus:viri tomato:tomatoes
  photo:photos sheep:sheep black_sheep:black_sheeps news:news line_item:line_items`;

test.each(PLURALS.split(/\s+/).map((pair) => pair.split(":")))(
  "%s lives in %s, and is found from there",
  (one, many) => {
    expect(new Inflector().plural(one)).toBe(many);
    expect(new Inflector().singulars(many)).toContain(one);
  },
);

test("acronyms change both directions", () => {
  const inflector = new Inflector();
  expect(inflector.underscore("Admin::GitHubUser")).toBe("admin/git_hub_user");
  for (const word of ["GitHub", "OAuth", "OAuthable", "API"]) inflector.addAcronym(word);
  expect(inflector.underscore("Admin::GitHubUser")).toBe("admin/github_user");
  expect(inflector.underscore("OAuthableAPIKey")).toBe("oauthable_api_key");
  expect(inflector.camelize("admin/github_api_key")).toBe("Admin::GitHubAPIKey");
});

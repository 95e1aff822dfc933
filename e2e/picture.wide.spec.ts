import { expect, type Page } from "@playwright/test";
import { updateModel } from "../lib/design/edit/models";
import { moveBoxes } from "../lib/design/edit/sheets";
import { applyUpgrade } from "../lib/engines/postgres";
import { arrange } from "../lib/layout/arrange";
import { draw } from "../lib/layout/draw";
import { overlaps } from "../lib/layout/geometry";
import { exampleDesign } from "../lib/sandbox/example-design";
import { blogDesign } from "../lib/testing/blog-design";
import { largeDesign } from "../lib/testing/large-design";
import { shopDesign } from "../lib/testing/shop-design";
import { model } from "../lib/testing/sketch";
import { box, dragBy, inspectorOf, line, savedDesign, screenRects, select } from "./support/canvas";
import { placed } from "./support/designs";
import { button, connectTo, expectAccessible, expectSaved, openDesign, test } from "./support/workspace";

/** Every box is in view, and a row's letters are at least this tall on the screen. */
async function expectLegible(page: Page, boxCount: number, pixels: number) {
  const nodes = page.locator(".react-flow__node");
  await expect(nodes).toHaveCount(boxCount);
  await expect
    .poll(() =>
      nodes.evaluateAll((all: HTMLElement[]) => {
        const canvas = document.querySelector("main").getBoundingClientRect();
        const sizes = all.map((node) => {
          const { left, right, top, bottom, width } = node.getBoundingClientRect();
          const isIn = left >= canvas.left && right <= canvas.right && top >= canvas.top && bottom <= canvas.bottom;
          return isIn ? (Number.parseFloat(getComputedStyle(node).fontSize) * width) / node.offsetWidth : 0;
        });
        return Math.min(...sizes);
      }),
    )
    .toBeGreaterThanOrEqual(pixels);
}

test("twelve models open with every field, and a selection shows its lines and its way", async ({ page }) => {
  await openDesign(page, blogDesign());
  await expectLegible(page, 15, 10);
  await expect(inspectorOf(page)).toBeHidden();
  await expect(box(page, "Post").getByRole("img", { name: "Unique on slug" })).toBeVisible();
  await expect(box(page, "Post").getByRole("img", { name: "Index on published_at" })).toBeVisible();
  await expect(line(page, /^top_tags reads/)).toHaveCount(2);

  const before = await box(page, "Blog").boundingBox();
  await box(page, "Blog").getByText("Blog", { exact: true }).click();
  await expect(inspectorOf(page)).toBeVisible();
  expect((await box(page, "Blog").boundingBox()).width).toBe(before.width);
  const [leaving, coming] = [line(page, "Blog.owner"), line(page, "Album.blog")];
  await expect(leaving).toHaveAttribute("data-light", "out");
  await expect(coming).toHaveAttribute("data-light", "in");
  expect(await leaving.getAttribute("stroke")).not.toBe(await coming.getAttribute("stroke"));

  await select(page, "Post");
  await inspectorOf(page).getByRole("button", { name: /^tags/ }).click();
  await expect(page.locator("[data-link][data-light=out] title")).toHaveText([/Tagging\.post/, /Tagging\.tag/]);

  await page.evaluate(() => {
    location.hash = "select=Album&select=Tag";
  });
  for (const name of ["Album", "Tag"]) await expect(box(page, name)).toBeInViewport({ ratio: 1 });
  await expect(page.getByText("2 selected")).toBeVisible();
  await page.getByRole("listbox").press("f");
  await expectSaved(page);
  await page.reload();
  await expect(page.getByText("Around 2 models")).toBeVisible();
  await expect(box(page, "Photo")).toBeVisible();
  await expect(box(page, "Comment")).toBeHidden();
});

test("a stored design opens with its keys, and keeps its positions until a box is moved", async ({ page }) => {
  const design = moveBoxes(largeDesign(24), undefined, arrange(draw(largeDesign(24))));
  await openDesign(page, design);
  await expectLegible(page, 24, 9);
  await expect(box(page, "Model5")).toContainText("link_4");
  await expect(box(page, "Model5")).not.toContainText("field_3");

  await page.getByLabel("Filter the list").fill("model5s.field_3");
  await page.keyboard.press("Enter");
  await expect(box(page, "Model5").getByText("field_3")).toBeInViewport();
  await page.getByRole("listbox").press("m");
  await page.keyboard.press("Escape");
  const { positions, detail } = (await savedDesign(page)).layout;
  expect(positions).toMatchObject(design.layout.positions);
  expect([Object.keys(positions).length, detail]).toEqual([25, undefined]);

  await page.getByRole("listbox").press("Shift+ArrowRight");
  await expect.poll(async () => (await savedDesign(page)).layout.detail).toBe("keys");
});

test("a large design opens as subject areas, which open in place and are edited as groups", async ({ page }) => {
  await openDesign(page, shopDesign());
  await expectLegible(page, 6, 12);
  await expect(box(page, "Orders")).toContainText("OrderLine");
  await expect(page.getByText("2 links")).toBeVisible();
  await expectAccessible(page, "body");
  const { layout } = await savedDesign(page);

  await button(page, "Open Orders").click();
  await expect(box(page, "OrderFlag")).toBeInViewport({ ratio: 1 });
  await expect(box(page, "Order").locator("[data-badge]")).toHaveText("User");
  await expect(line(page, "Order.user belongs")).toHaveCount(0);
  const ground = await page.locator("[data-area]").boundingBox();
  expect((await screenRects(page)).filter((rect) => overlaps(rect, ground))).toHaveLength(8);
  await page.getByLabel("Filter the list").fill("users");
  await select(page, "User");
  await expect(box(page, "User")).toContainText("point here");
  await expect(line(page, "Order.user belongs")).toHaveCount(1);
  await page.getByRole("listbox").press("o");
  await expect(box(page, "Users")).toBeVisible();
  expect((await savedDesign(page)).layout).toEqual(layout);

  await page.getByTitle("Drag to move the group").dblclick();
  await page.getByRole("textbox", { name: "New name for Orders" }).fill("Sales");
  await page.keyboard.press("Enter");
  await button(page, "Close Sales").click();
  await expectLegible(page, 6, 12);
  await button(page, "Code").click();
  await page.getByRole("combobox", { name: "Format" }).selectOption("svg");
  await expect(page.getByRole("img", { name: "The diagram" })).toHaveAttribute("src", /Sales.*8%20more|%3ESales%3C/);
});

test("fields and notes are typed on their boxes, where keys are text and Escape loses nothing saved", async ({
  page,
}) => {
  await openDesign(page, exampleDesign());
  // The inspector opens over this box at the first click.
  await box(page, "Note").getByText("text", { exact: true }).dblclick();
  await expect(page.getByRole("textbox", { name: "Type of body" })).toHaveValue("text!");
  await page.keyboard.type("varchar(80) = none index\n");
  await expect(box(page, "Note")).toContainText(/body\s*IX\s*varchar\(80\)/);

  await button(page, "New field").click();
  await page.keyboard.type("stars:integer!\nmood:numeric(9\n");
  await expect(box(page, "Note")).toContainText("is not a type");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Escape");
  await box(page, "Note").getByText("stars").dblclick();
  await page.keyboard.type("gone");
  await page.keyboard.press("Escape");
  const { models } = await savedDesign(page);
  expect(models).toHaveLength(7);
  expect(models.at(-1).fields).toMatchObject([
    { name: "body", default: { value: "none" }, indexed: true },
    { name: "stars", required: true },
  ]);

  await page.getByRole("listbox").press("n");
  await inspectorOf(page).getByLabel("Text").fill("Ask");
  await box(page, "Ask").dblclick();
  await page.keyboard.type(" the team");
  await page.keyboard.press("Escape");
  await expect(box(page, "Ask the team")).toBeVisible();

  await select(page, "Dog");
  await page.keyboard.press("s");
  await page.keyboard.type("Puppy\n");
  await select(page, "Person");
  await page.getByRole("option", { name: "Invoice", exact: true }).click({ modifiers: ["Shift"] });
  await page.keyboard.press("g");
  await page.keyboard.type("Money men\n");
  await button(page, "Fit").click();
  const countIn = async (title: string) => {
    const ground = await page.locator("[data-area]", { hasText: title }).boundingBox();
    return (await screenRects(page)).filter((rect) => overlaps(rect, ground)).length;
  };
  await expect.poll(() => countIn("Money men")).toBe(2);
  expect(await countIn("one table")).toBe(4);

  const [clinic, person] = [await box(page, "Clinic").boundingBox(), await box(page, "Person").boundingBox()];
  await dragBy(page, { x: clinic.x + 50, y: clinic.y + 8 }, { x: person.x - clinic.x, y: person.y - clinic.y });
  await expect.poll(() => countIn("Money men")).toBe(3);
  expect((await savedDesign(page)).layout.groups).toMatchObject([{ modelIds: ["person", "invoice", "clinic"] }]);
});

test("a problem is shown whole, marked in the list, and fixed where it stands", async ({ page }) => {
  const design = exampleDesign();
  design.models[0].fields.push({ ...design.models[0].fields[0], id: "again" });
  await openDesign(page, design);
  const problems = page.getByRole("region", { name: "Problems" });
  await expect(problems).toContainText("1 error");
  const isCut = (parts: Element[]) =>
    parts.some((part) => part.scrollHeight > part.clientHeight + 1 && part.clientHeight > 0);
  expect(await problems.locator("li, li *").evaluateAll(isCut)).toBe(false);
  await select(page, "Clinic");
  await page.keyboard.press("ArrowDown");
  await expect(page.getByRole("listbox")).toHaveCSS("outline-style", "none");
  await expect(page.getByRole("option", { name: "Invoice", exact: true })).toHaveCSS("outline-width", "1px");
  await expectAccessible(page, "aside[aria-label=Sidebar]");
  await button(problems, /^Fix: /).click();
  await expect(problems).toHaveText("No problems");
});

test("the preview flags a change of access and one made by hand on their box", async ({ page, newDatabase }) => {
  const [design, database] = [placed(model("Pet", ["name"]), model("Toy")), await newDatabase()];
  await applyUpgrade(design, database.database);
  await database.sql("ALTER TABLE pets ADD COLUMN hot_fix text");
  await openDesign(page, updateModel(design, "Toy", { options: { rowSecurity: true } }));
  await connectTo(page, database);
  await button(page, "Preview upgrade").click();
  await expect(box(page, "Pet")).toContainText(/hot_fix\s*changed by hand$/);
  await expect(box(page, "Toy")).toContainText(/access changes$/);
  await expectAccessible(page, "main");
});

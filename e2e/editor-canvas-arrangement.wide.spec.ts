import { expect, type Locator, type Page } from "@playwright/test";
import type { Design } from "../lib/design/design";
import { connect } from "../lib/design/edit/associations";
import { updateModel } from "../lib/design/edit/models";
import { addGroup } from "../lib/design/edit/sheets";
import { boundsOf, contains, grown, overlaps, snap } from "../lib/layout/geometry";
import { exampleDesign } from "../lib/sandbox/example-design";
import { largeDesign } from "../lib/testing/large-design";
import { model, sketch } from "../lib/testing/sketch";
import { box, dragBy, inspectorOf, line, linePoints, savedDesign, screenRects } from "./support/canvas";
import { button, openDesign, test } from "./support/workspace";

async function expectTidy(page: Page) {
  await expect(page.locator("[data-direct]")).toHaveCount(0);
  const rects = await screenRects(page);
  expect(rects.filter((rect) => rects.some((other) => other !== rect && overlaps(rect, other)))).toEqual([]);
  const points = await linePoints(page.locator("[data-link]"));
  expect(points.length).toBeGreaterThan(100);
  expect(points.filter((point) => rects.some((rect) => contains(grown(rect, -1), point)))).toEqual([]);
  return rects;
}

/** Two lines may cross, but not run together. */
async function expectApart(pair: Locator) {
  await expect(pair).toHaveCount(2);
  const [one, other] = [await linePoints(pair.first()), await linePoints(pair.last())];
  expect(one.filter(({ x, y }) => other.some((at) => Math.hypot(at.x - x, at.y - y) < 2)).length).toBeLessThan(4);
}

test("an arrangement is tidy, a new model moves no other, and each move is one step of undo", async ({ page }) => {
  const links = [
    ["invoice", "clinic", "second"],
    ["person", "person", "loop"],
    ["person", "person", "another-loop"],
  ];
  const design = links.reduce<Design>((at, [from, to, id]) => connect(at, "belongsTo", from, to, id), exampleDesign());
  await openDesign(page, design);
  const { positions } = design.layout;
  const [person, clinic] = [await box(page, "Person").boundingBox(), await box(page, "Clinic").boundingBox()];
  await page.keyboard.down("Shift");
  await dragBy(page, { x: person.x - 15, y: person.y - 8 }, { x: 100, y: clinic.y - person.y + 40 });
  await page.keyboard.up("Shift");
  await expect(page.getByText("2 selected")).toBeVisible();
  await dragBy(page, { x: person.x + 60, y: person.y + 10 }, { x: -60, y: 0 });
  const moved = (await savedDesign(page)).layout.positions;
  expect(moved.person.x).toBeLessThan(positions.person.x);
  expect(moved).toMatchObject({ clinic: { x: moved.person.x }, pet: positions.pet });

  await Promise.all([page.waitForEvent("worker"), button(page, "Arrange").click()]);
  await expect(button(page, "Arrange")).toBeEnabled();
  const arranged = (await savedDesign(page)).layout.positions;
  expect(arranged).not.toEqual(moved);
  expect(arranged.pet.y).toBeLessThan(Math.min(arranged.dog.y, arranged.cat.y));
  const rects = await expectTidy(page);
  const { width, height } = boundsOf(rects);
  expect(Math.max(width / height, height / width)).toBeLessThanOrEqual(2);
  const family = await page.locator("[data-area=pet]").boundingBox();
  expect(rects.filter((rect) => overlaps(rect, family))).toHaveLength(3);
  const twins = line(page, /Invoice\.\w+ belongs to Clinic/);
  await expectApart(twins);
  await expectApart(line(page, /Person\.\w+ belongs to Person/));

  await page.keyboard.press("m");
  await page.keyboard.press("Escape");
  await button(page, "Fit").click();
  await expect(page.locator(".react-flow__node")).toHaveCount(10);
  await expectTidy(page);
  expect((await savedDesign(page)).layout.positions).toMatchObject(arranged);
  for (let step = 0; step < 3; step += 1) await button(page, "Undo").click();
  expect((await savedDesign(page)).layout.positions).toEqual(positions);
});

test("a group and a family are dragged by their titles, and a long one stays in its area", async ({ page }) => {
  const design = updateModel(exampleDesign(), "pet", { table: "w".repeat(63) });
  await openDesign(page, addGroup(design, undefined, "desk", ["person", "clinic"]));
  const label = page.getByTitle("Drag to move the family");
  expect(await label.evaluate(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth)).toBe(true);
  await expect(label).toHaveCSS("text-overflow", "ellipsis");
  expect(contains(await page.locator("[data-area=pet]").boundingBox(), await label.boundingBox())).toBe(true);
  const { positions } = exampleDesign().layout;
  for (const title of ["Drag to move the group", "Drag to move the family"]) {
    const { x, y } = await page.getByTitle(title).boundingBox();
    await dragBy(page, { x: x + 20, y: y + 8 }, { x: 0, y: -40 });
  }
  const moved = (await savedDesign(page)).layout.positions;
  const drop = moved.person.y - snap(positions.person.y);
  expect(drop).toBeLessThan(0);
  // A box is drawn on the grid, wherever the design has it.
  const down = (id: string) => [id, { x: snap(positions[id].x), y: snap(positions[id].y) + drop }];
  expect(moved).toEqual({ ...positions, ...Object.fromEntries(["person", "clinic", "pet", "dog", "cat"].map(down)) });
  await button(page, "Fit").click();
  await page.getByTitle("Drag to move the group").click();
  await expect(inspectorOf(page).getByLabel("Name")).toHaveValue("Group");
});

test("a wide model and a family of fifty fold, and the family unfolds into free space", async ({ page }) => {
  const many = <Item>(count: number, make: (place: number) => Item) =>
    Array.from({ length: count }, (_, at) => make(at));
  const wide = model(
    "Wide",
    many(40, (place) => `f${place}`),
  );
  await openDesign(
    page,
    sketch(wide, model("Base"), ...many(50, (at) => model(`Kind${at}`, [], { parentId: "Base" }))),
  );
  await expect(page.locator(".react-flow__node")).toHaveCount(2);
  await expect(box(page, "Wide")).not.toContainText("f39");
  const before = (await savedDesign(page)).layout.positions;
  await button(page, "50 subclasses").click();
  await expect(box(page, "Kind49")).toBeInViewport();
  await button(page, "Fit").click();
  await expect(page.locator(".react-flow__node")).toHaveCount(52);
  await expectTidy(page);
  expect((await savedDesign(page)).layout.positions.Wide).toEqual(before.Wide);
  await button(page, "Undo").click();
  await button(page, "Fit").click();
  await button(page, "29 more").click();
  await expect(box(page, "Wide")).toContainText("f39");
});

test("a thousand models open as areas, and are then painted as one, found by the palette and moved", async ({
  page,
}) => {
  await openDesign(page, largeDesign(1000));
  await button(page, "Groups").click({ timeout: 90_000 });
  await page.getByRole("menuitem", { name: "Open all groups" }).click();
  await expect(page.locator("[data-overview]")).toBeVisible();
  await page.keyboard.press("Control+k");
  await page.keyboard.type("Model777.field_3\n");
  await expect(box(page, "Model777").getByText("field_3")).toBeInViewport();
  await expect(inspectorOf(page).getByLabel("Field name")).toHaveValue("field_3");
  expect((await expectTidy(page)).length).toBeLessThan(60);
  const [minimap, credit] = [page.getByRole("img", { name: "Minimap" }), page.locator(".react-flow__attribution")];
  expect(overlaps(await minimap.boundingBox(), await credit.boundingBox())).toBe(false);
  await minimap.click({ position: { x: 20, y: 12 } });
  await expect(box(page, "Model777")).not.toBeInViewport();

  // While a zoom out goes on, the backdrop shows and no box is rendered anew.
  const addedDuringZoom = await page.locator(".react-flow__pane").evaluate((pane) => {
    const backdrop = document.querySelector<HTMLElement>("[data-backdrop]");
    const countBoxes = () => document.querySelectorAll(".react-flow__node").length;
    const before = countBoxes();
    return new Promise((resolve) => {
      const observer = new MutationObserver(() => backdrop.style.opacity === "1" && resolve(countBoxes() - before));
      observer.observe(backdrop, { attributes: true });
      pane.dispatchEvent(
        new WheelEvent("wheel", { bubbles: true, view: window, deltaY: 700, clientX: 700, clientY: 400 }),
      );
    });
  });
  expect(addedDuringZoom).toBe(0);
  await button(page, "Fit").click();
  await expect(page.locator("[data-overview]")).toBeVisible();
  const corner = await box(page, "Model777").evaluate((node) => node.style.transform);
  await page.keyboard.press("Escape");
  await expect(page.locator(".react-flow__node")).toHaveCount(0);
  await expect(inspectorOf(page)).toBeHidden();
  await button(page, "Fit").click();
  const { x, y } = await page.locator(".react-flow__viewport").evaluate((viewport: HTMLElement, transform) => {
    const [{ left, top }, { e, f }] = [viewport.getBoundingClientRect(), new DOMMatrix(transform)];
    const zoom = new DOMMatrix(viewport.style.transform).a;
    return { x: left + (e + 60) * zoom, y: top + (f + 40) * zoom };
  }, corner);
  await page.mouse.move(x, y);
  await expect(box(page, "Model777")).toBeVisible();
  await expect(page.locator("[data-signpost]").last()).toHaveText("Model777");
  await dragBy(page, { x, y }, { x: 0, y: 60 });
  await expect(button(page, "Undo")).toBeEnabled();
  expect((await box(page, "Model777").boundingBox()).y).toBeGreaterThan(y + 30);
});

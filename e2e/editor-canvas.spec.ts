import { expect } from "@playwright/test";
import { overlaps } from "../lib/layout/geometry";
import { exampleDesign } from "../lib/sandbox/example-design";
import { largeDesign } from "../lib/testing/large-design";
import { model, sketch } from "../lib/testing/sketch";
import { box, dragBy, inspectorOf, savedDesign, screenRects, select } from "./support/canvas";
import { button, expectAccessible, expectSaved, openDesign, test } from "./support/workspace";

test("boxes are moved together and arranged, each as one step of undo", async ({ page }) => {
  await openDesign(page, exampleDesign());
  const { positions } = exampleDesign().layout;
  const [person, clinic] = [await box(page, "Person").boundingBox(), await box(page, "Clinic").boundingBox()];
  await page.keyboard.down("Shift");
  await dragBy(page, { x: person.x - 15, y: person.y - 8 }, { x: 100, y: clinic.y - person.y + 40 });
  await page.keyboard.up("Shift");
  await expect(page.getByText("2 selected")).toBeVisible();
  await dragBy(page, { x: person.x + 60, y: person.y + 10 }, { x: 60, y: 0 });
  const moved = (await savedDesign(page)).layout.positions;
  expect(moved.person.x).toBeGreaterThan(positions.person.x);
  expect(moved).toMatchObject({ clinic: { x: moved.person.x }, pet: positions.pet });

  await button(page, "Arrange").click();
  await expect(button(page, "Arrange")).toBeEnabled();
  expect((await savedDesign(page)).layout.positions).not.toEqual(moved);
  await page.keyboard.press("m");
  await page.keyboard.press("Escape");
  await button(page, "Fit").click();
  await expect(page.locator(".react-flow__node")).toHaveCount(10);
  const rects = await screenRects(page);
  expect(rects.filter((rect) => rects.some((other) => other !== rect && overlaps(rect, other)))).toEqual([]);
  for (let step = 0; step < 3; step += 1) await button(page, "Undo").click();
  expect((await savedDesign(page)).layout.positions).toEqual(positions);
});

test("detail, tables, focus and named diagrams each show another picture", async ({ page }) => {
  await openDesign(page, exampleDesign());
  const field = box(page, "Pet").getByText("born_on");
  for (let step = 0; step < 4; step += 1) await button(page, "Zoom out").click();
  await expect(field).toBeHidden();
  await button(page, "Detail by zoom").click();
  await page.getByRole("menuitemradio", { name: "All fields" }).click();
  await expect(field).toBeVisible();

  await page.getByRole("switch", { name: "Tables" }).click();
  await expect(box(page, "pets")).toContainText("weight_kg");
  await expect(box(page, "clinics_people")).toBeVisible();
  await page.getByRole("switch", { name: "Tables" }).click();

  await select(page, "Dog");
  await page.keyboard.press("f");
  await expect(page.locator(".react-flow__node")).toHaveCount(2);
  await button(page, "2 links").click();
  await expect(box(page, "Person")).toBeVisible();
  await expect(box(page, "Clinic")).toBeHidden();
  await button(page, "Leave focus").click();

  await select(page, "Person");
  await button(page, "All models").click();
  await page.getByRole("menuitem", { name: "New diagram" }).click();
  await inspectorOf(page).getByLabel("Diagram name").fill("Clients");
  await select(page, "Clinic");
  await button(page, "Add it").click();
  await page.keyboard.press("g");
  await inspectorOf(page).getByLabel("Name").fill("Front desk");
  await button(page, "green").click();
  await page.keyboard.press("n");
  await inspectorOf(page).getByLabel("Text").fill("Ask about billing");
  await select(page, "Person");
  await expectSaved(page);
  await page.reload();
  await expect(button(page, "Clients")).toBeVisible();
  await expect(page.locator("[data-area]")).toHaveText("Front desk");
  await expect(page.locator(".react-flow__node")).toHaveText([/Clinic/, /Person/, "Ask about billing"]);
  await expect(page.getByRole("option", { name: "Person" })).toHaveAttribute("aria-selected", "true");
});

test("a large family unfolds", async ({ page }) => {
  await openDesign(
    page,
    sketch(model("Base"), ...Array.from({ length: 20 }, (_, place) => model(`Kind${place}`, [], { parentId: "Base" }))),
  );
  await expect(page.locator(".react-flow__node")).toHaveCount(1);
  await button(page, "20 subclasses").click();
  await button(page, "Fit").click();
  await expect(page.locator(".react-flow__node")).toHaveCount(21);
});

test("a thousand models are arranged on opening, painted as one, found by the palette and moved", async ({ page }) => {
  await openDesign(page, largeDesign(1000));
  await expect(page.locator("[data-overview]")).toBeVisible({ timeout: 90_000 });
  await page.keyboard.press("Control+k");
  await page.keyboard.type("Model777.field_3\n");
  await expect(box(page, "Model777").getByText("field_3")).toBeInViewport();
  await expect(inspectorOf(page).getByLabel("Field name")).toHaveValue("field_3");
  expect(await page.locator(".react-flow__node").count()).toBeLessThan(60);
  await page.getByRole("img", { name: "Minimap" }).click({ position: { x: 20, y: 12 } });
  await expect(box(page, "Model777")).not.toBeInViewport();

  await button(page, "Fit").click();
  await expect(page.locator("[data-overview]")).toBeVisible();
  const { x, y, width, height } = await box(page, "Model777").boundingBox();
  await page.keyboard.press("Escape");
  await expect(page.locator(".react-flow__node")).toHaveCount(0);
  await page.mouse.move(x + width / 2, y + height / 2);
  await expect(box(page, "Model777")).toBeVisible();
  await dragBy(page, { x: x + width / 2, y: y + height / 2 }, { x: 0, y: 60 });
  await expect(button(page, "Undo")).toBeEnabled();
  expect((await box(page, "Model777").boundingBox()).y).toBeGreaterThan(y + 30);
});

test("at 1280 by 720 the panels resize, the theme is kept, and no screen has a serious finding", async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await openDesign(page, exampleDesign());
  await expectAccessible(page, "body");
  await box(page, "subject").click();
  await expectAccessible(page, "aside[aria-label=Inspector]");
  for (const keys of ["Control+k", "?"]) {
    await page.keyboard.press(keys);
    await expectAccessible(page, "[role=dialog]");
    await page.keyboard.press("Escape");
  }
  await page.getByRole("separator", { name: "Width of Inspector" }).press("ArrowLeft");
  await button(page, "Theme").click();
  await page.getByRole("menuitemradio", { name: "Dark" }).click();
  await page.reload();
  await expect(inspectorOf(page)).toHaveCSS("width", "372px");
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(25, 28, 34)");
  await expect(button(page, "Preview upgrade")).toBeInViewport({ ratio: 1 });
});

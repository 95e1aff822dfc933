import { expect, type Locator, type Page } from "@playwright/test";
import type { Position } from "../../lib/design/design";
import { parseDesign } from "../../lib/design/file";
import { chooseFromDesignMenu, downloaded } from "./workspace";

export function box(page: Page, name: string) {
  return page.getByRole("main").getByRole("group", { name, exact: true });
}

export function line(page: Page, title: string | RegExp) {
  return page.locator("[data-link]", { hasText: title });
}

export function inspectorOf(page: Page) {
  return page.getByRole("complementary", { name: "Inspector" });
}

export function madeBy(page: Page) {
  return page.getByRole("region", { name: "What this makes" });
}

export async function select(page: Page, name: string) {
  await page.getByRole("listbox").getByRole("option", { name, exact: true }).click();
}

/** Opens a picker of the inspector, and takes the best match for the text. */
export async function pick(page: Page, picker: string | RegExp, text: string) {
  await inspectorOf(page).getByRole("button", { name: picker }).click();
  await page.keyboard.type(`${text}\n`);
}

export async function dragBy(page: Page, from: Position, by: Position) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(from.x + by.x, from.y + by.y, { steps: 8 });
  await page.mouse.up();
}

/** Without a choice, the menu is left open. */
export async function dragToConnect(page: Page, from: string, to: string, choice?: string) {
  await box(page, from).hover();
  await box(page, from).getByTitle("Drag to another model").hover();
  await page.mouse.down();
  await box(page, to).hover({ force: true });
  await page.mouse.up();
  if (choice) await page.getByRole("menuitem", { name: choice }).click();
}

export async function clickLine(page: Page, title: string) {
  await expect(line(page, title)).toHaveCount(1);
  const { x, y } = await line(page, title)
    .locator("path")
    .first()
    .evaluate((path: SVGPathElement) =>
      DOMPoint.fromPoint(
        path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM()),
      ).toJSON(),
    );
  await page.mouse.click(x, y);
}

/** Points of the screen along these lines, every four pixels of the picture, as far as they are in the window. */
export function linePoints(lines: Locator) {
  return lines.evaluateAll((groups) =>
    groups.flatMap((group) => {
      const path = group.querySelector("path");
      const toScreen = path.getScreenCTM();
      return Array.from({ length: path.getTotalLength() / 4 }, (_, step) => path.getPointAtLength(4 * step))
        .map((point) => point.matrixTransform(toScreen))
        .flatMap(({ x, y }) => (x > 0 && y > 0 && x < innerWidth && y < innerHeight ? { x, y } : []));
    }),
  );
}

export function screenRects(page: Page) {
  return page
    .locator(".react-flow__node")
    .evaluateAll((nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON()));
}

export async function savedDesign(page: Page) {
  const { bytes } = await downloaded(page, () => chooseFromDesignMenu(page, "Download as a file"));
  return parseDesign(bytes.toString());
}

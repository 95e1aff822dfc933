import { expect, type Locator, type Page } from "@playwright/test";

const MOST_TABS = 40;

export async function runCommand(page: Page, text: string) {
  await page.keyboard.press("Control+k");
  await typeInto(page, "Search models, fields and commands", `${text}\n`, "combobox");
}

/** Types into the field that has to have the focus by now. */
export async function typeInto(
  page: Page,
  name: string | RegExp,
  text: string,
  role: "textbox" | "combobox" = "textbox",
) {
  await expect(page.getByRole(role, { name })).toBeFocused();
  await page.keyboard.type(text);
}

export async function tabTo(target: Locator) {
  await expect(target).toBeEnabled();
  for (let tabs = 0; tabs < MOST_TABS && !(await target.evaluate((element) => element.matches(":focus"))); tabs += 1)
    await target.page().keyboard.press("Tab");
  await expect(target).toBeFocused();
}

/** Tabs to a button or a checkbox, and presses it. */
export async function pressByKeys(target: Locator) {
  await tabTo(target);
  await target.page().keyboard.press("Space");
}

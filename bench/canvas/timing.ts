import type { Page } from "@playwright/test";

/** Milliseconds from the request for the page until the frame that shows `selector` has been painted. */
export async function timeOpening(page: Page, url: string, selector: string): Promise<number> {
  await page.goto("about:blank");
  await page.goto(url, { waitUntil: "commit" });
  return page.evaluate(async (wanted) => {
    while (!document.querySelector(wanted)) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now();
  }, selector);
}

/** Waits until the page has had half a second with no late frame. */
export function settle(page: Page): Promise<void> {
  return page.evaluate(async () => {
    for (let calm = 0, last = performance.now(), start = last; calm < 30 && last - start < 20_000; ) {
      const now = await new Promise(requestAnimationFrame);
      calm = now - last < 20 ? calm + 1 : 0;
      last = now;
    }
  });
}

/** Types into the focused field with a pause after each key, and gives the milliseconds from each to the end of the frame that shows it. */
export async function timeKeystrokes(page: Page, text: string, pauseAt: (place: number) => number): Promise<number[]> {
  const times = await page.evaluateHandle(() => {
    const found: number[] = [];
    addEventListener(
      "keydown",
      ({ timeStamp }) => requestAnimationFrame(() => setTimeout(() => found.push(performance.now() - timeStamp))),
      true,
    );
    return found;
  });
  for (const [place, key] of [...text].entries()) {
    await page.keyboard.type(key);
    await page.waitForTimeout(pauseAt(place));
  }
  return times.jsonValue();
}

/** Runs the action, and gives how long it took and the longest time between two frames meanwhile. */
export async function watchFrames(
  page: Page,
  action: () => Promise<unknown>,
): Promise<{ total: number; longest: number }> {
  const watch = await page.evaluateHandle(() => {
    const state = { start: performance.now(), longest: 0, isOver: false };
    void (async () => {
      for (let last = state.start; !state.isOver; last = performance.now()) {
        await new Promise(requestAnimationFrame);
        state.longest = Math.max(state.longest, performance.now() - last);
      }
    })();
    return state;
  });
  await action();
  return watch.evaluate((state) => {
    state.isOver = true;
    return { total: performance.now() - state.start, longest: state.longest };
  });
}

/** How long after its last movement a gesture counts as over. A wheel does not say when it has stopped. */
const QUIET_MS = 150;

const listeners = new Set<(isMoving: boolean) => void>();
let isMoving = false;
let quiet: ReturnType<typeof setTimeout> | undefined;

function setMoving(now: boolean): void {
  clearTimeout(quiet);
  if (now) quiet = setTimeout(setMoving, QUIET_MS, false);
  if (now === isMoving) return;
  isMoving = now;
  for (const listener of [...listeners]) listener(now);
}

if (typeof window !== "undefined") {
  // React Flow stops these events on the window itself, with listeners that come later than ours.
  const options = { capture: true, passive: true };
  for (const type of ["wheel", "touchmove"]) addEventListener(type, () => setMoving(true), options);
  addEventListener("mousemove", ({ buttons }) => buttons !== 0 && setMoving(true), options);
  addEventListener("mouseup", () => setMoving(false), options);
}

/** Hears when a pan, zoom or drag starts and ends, until the returned function is called. */
export function onGesture(listener: (isMoving: boolean) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** As `setTimeout`, for work that can wait: it is put off until no gesture needs the frames. The returned function cancels it. */
export function whenCalm(action: () => void, delay = 0): () => void {
  let stopListening: (() => void) | undefined;
  const run = (): void => {
    if (!isMoving) action();
    else
      stopListening = onGesture(() => {
        stopListening?.();
        timer = setTimeout(run);
      });
  };
  let timer = setTimeout(run, delay);
  return () => {
    clearTimeout(timer);
    stopListening?.();
  };
}

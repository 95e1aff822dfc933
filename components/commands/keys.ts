import { useEffect, useEffectEvent } from "react";
import type { Command } from "./command";

const KEY_NAMES: Record<string, string> = { Backspace: "Delete", "=": "+" };
/** The shortcuts that a text field has no use for. */
const FROM_FIELDS = ["Mod+K", "Mod+E", "Mod+U"];
const ARROWS: Record<string, string> = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

const TEXT_FIELDS = "input, textarea, [contenteditable=true]";
const LAYERS = "[role=dialog], [role=menu]";
const PANELS = "aside[aria-label=Inspector], aside[aria-label=Panel]";

function isFocusIn(selector: string): boolean {
  return Boolean(document.activeElement?.closest(selector));
}

/** False in any control, dialog or side panel. A line of the inspector that only selects a member counts as the canvas. */
export function isForCanvas(): boolean {
  return isFocusIn("[data-selects]") || !isFocusIn(`${TEXT_FIELDS}, select, ${LAYERS}, ${PANELS}`);
}

export function shortcutText(shortcut: string): string {
  const isMac = /Mac|iPhone|iPad/.test(globalThis.navigator?.platform ?? "");
  return shortcut
    .split(/\+(?=.)/)
    .map((key) => (key === "Mod" ? (isMac ? "⌘" : "Ctrl") : (ARROWS[key] ?? key)))
    .join(" ");
}

/** Runs the command whose shortcut is pressed. The list is built only then, so it is always up to date. */
export function useShortcuts(commands: () => Command[]): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent): void => {
    if (event.defaultPrevented || event.altKey) return;
    const pressed = shortcutOf(event);
    if (!reaches(event, pressed)) {
      // Escape leaves a control, so that the letters are shortcuts again.
      if (pressed === "Escape" && isFocusIn(PANELS) && event.target instanceof HTMLElement) event.target.blur();
      return;
    }
    const command = commands().find(({ shortcut, enabled }) => shortcut === pressed && enabled !== false);
    if (!command || command.native) return;
    event.preventDefault();
    command.run();
  });
  useEffect(() => {
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
}

function shortcutOf({ key: typed = "", code, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  // On a Cyrillic, Greek or Arabic keyboard a letter stands for the Latin one that shares its key.
  const key = /^(?!\p{sc=Latin})\p{L}$/u.test(typed) ? code.replace(/^Key/, "") : typed;
  // Signs such as ? and + need Shift on some keyboards and not on others.
  const isSign = key.length === 1 && key.toUpperCase() === key.toLowerCase();
  const name = KEY_NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key);
  const pressed = [(ctrlKey || metaKey) && "Mod", shiftKey && !isSign && "Shift", name].filter(Boolean).join("+");
  return pressed === "Mod+Y" ? "Mod+Shift+Z" : pressed;
}

function reaches({ target }: KeyboardEvent, pressed: string): boolean {
  // A field's own handler may already have moved the focus, so the key's target is asked too.
  const isIn = (selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
  if (isIn(LAYERS)) return false;
  if (FROM_FIELDS.includes(pressed)) return true;
  // A control with nothing of its own to take back passes undo on to the design.
  if (pressed === "Mod+Z" || pressed === "Mod+Shift+Z") return !isIn(TEXT_FIELDS) || isIn("[data-untouched]");
  return !isIn(TEXT_FIELDS) && isForCanvas();
}

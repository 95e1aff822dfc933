import { useEffect, useEffectEvent } from "react";
import type { Command } from "./command";

const KEY_NAMES: Record<string, string> = { Backspace: "Delete", "=": "+" };
/** The shortcuts that a text field has no use for. */
const FROM_FIELDS = ["Mod+K", "Mod+E", "Mod+U"];
const ARROWS: Record<string, string> = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

/** False in a field, a dialog or a menu, which have their own use for keys. */
export function isForPage({ target }: Event): boolean {
  return !(target instanceof Element && target.closest("input, textarea, select, [role=dialog], [role=menu]"));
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
    if (!reaches(event, pressed)) return;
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

function reaches(event: KeyboardEvent, pressed: string): boolean {
  const { target } = event;
  if (target instanceof Element && target.closest("[role=dialog], [role=menu]")) return false;
  if (FROM_FIELDS.includes(pressed)) return true;
  if (!isForPage(event)) {
    // A field with nothing of its own to take back passes undo on to the design.
    const isUntouched =
      target instanceof HTMLSelectElement || (target instanceof HTMLElement && target.dataset.untouched !== undefined);
    return isUntouched && pressed.startsWith("Mod") && pressed.endsWith("Z");
  }
  // In a side panel, Delete and the letters would act on something out of sight.
  return pressed.startsWith("Mod") || !(target instanceof Element && target.closest("aside[aria-label=Panel]"));
}

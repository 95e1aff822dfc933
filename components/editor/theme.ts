import { useSyncExternalStore } from "react";

export type Theme = "system" | "light" | "dark";

const KEY = "modelwright.theme";
const CHANGE = "modelwright-theme";
const DARK = "(prefers-color-scheme: dark)";

export function chooseTheme(theme: Theme): void {
  localStorage.setItem(KEY, theme);
  applyTheme();
}

/** Puts this browser's choice on the page. */
export function applyTheme(): void {
  const theme = chosenTheme();
  if (theme === "system") delete document.documentElement.dataset.theme;
  else document.documentElement.dataset.theme = theme;
  dispatchEvent(new Event(CHANGE));
}

export function useTheme(): Theme {
  return useSyncExternalStore(subscribe, chosenTheme, () => "system");
}

export function useIsDark(): boolean {
  const isDark = (): boolean =>
    (document.documentElement.dataset.theme ?? (matchMedia(DARK).matches ? "dark" : "light")) === "dark";
  return useSyncExternalStore(subscribe, isDark, () => false);
}

function chosenTheme(): Theme {
  const stored = localStorage.getItem(KEY);
  return stored === "light" || stored === "dark" ? stored : "system";
}

function subscribe(listener: () => void): () => void {
  const system = matchMedia(DARK);
  system.addEventListener("change", listener);
  addEventListener(CHANGE, listener);
  return () => {
    system.removeEventListener("change", listener);
    removeEventListener(CHANGE, listener);
  };
}

import type { Area } from "@/lib/layout/picture";

/** The theme's colours for an area or a note: the text, then the ground. */
export const TINTS: Record<Area["colour"], [string, string]> = {
  family: ["family", "family-soft"],
  grey: ["muted", "hover"],
  blue: ["accent", "accent-soft"],
  green: ["success", "success-soft"],
  yellow: ["warning", "warning-soft"],
  red: ["danger", "danger-soft"],
  purple: ["poly", "poly-soft"],
};

export const LINE_COLOURS = { association: "wire", polymorphic: "poly", inheritance: "family" } as const;

export function cssColour(name: string): string {
  return `var(--color-${name})`;
}

/** Gives theme colours as a bitmap needs them. Only an element's computed style has settled between light and dark. */
export function paletteOf(element: HTMLElement): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => {
    if (!known.has(name)) {
      element.style.color = cssColour(name);
      known.set(name, getComputedStyle(element).color);
    }
    return known.get(name) ?? "";
  };
}

import { type Area, type Box, isTinted, type Link } from "@/lib/layout/picture";

/** The theme's colours for an area or a note: the text, then the ground. */
export const TINTS: Record<Area["colour"], [string, string]> = {
  family: ["family", "family-soft"],
  grey: ["muted", "hover"],
  blue: ["accent", "accent-soft"],
  green: ["success", "success-soft"],
  yellow: ["warning", "warning-soft"],
  red: ["danger", "danger-soft"],
  purple: ["poly", "poly-soft"],
  orange: ["orange", "orange-soft"],
  sky: ["sky", "sky-soft"],
  pink: ["pink", "pink-soft"],
};

export const LINE_COLOURS: Record<Link["kind"], string> = {
  association: "wire",
  polymorphic: "poly",
  inheritance: "family",
  uses: "wire",
  bundle: "wire",
};

/** The theme's colour behind a box's name. */
export function headingColourOf(box: Box): string {
  if (!isTinted(box)) return box.ghost || box.external ? "canvas" : "surface";
  return box.colour ? TINTS[box.colour][1] : "heading";
}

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

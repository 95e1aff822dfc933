import type { Area } from "../../layout/picture";

/** The light theme of the canvas. */
export const INK = {
  canvas: "#f6f7f9",
  surface: "#ffffff",
  heading: "#eff1fc",
  line: "#c5cad4",
  wire: "#7c8598",
  text: "#1a1e28",
  muted: "#5b6476",
};

export const MONOSPACE = {
  "font-family": "ui-monospace, Menlo, Consolas, monospace",
  "font-size": 11,
  fill: INK.muted,
};

/** A strong colour and its tint. */
export const TINTS: Record<Area["colour"], [string, string]> = {
  family: ["#0a6e74", "#e7f2f3"],
  grey: ["#5b6476", "#eef0f4"],
  blue: ["#4a48d4", "#eeeeff"],
  green: ["#15703b", "#e4f6eb"],
  yellow: ["#855400", "#fdf3d8"],
  red: ["#b92323", "#fdecec"],
  purple: ["#90309f", "#faf0fc"],
  orange: ["#a84300", "#ffeee2"],
  sky: ["#0b6596", "#e3f3fd"],
  pink: ["#b01e6b", "#fdebf4"],
};

type Attributes = Record<string, string | number | false | undefined>;

/** `children` are markup. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined || value === false ? [] : ` ${key}="${escaped(String(value))}"`,
  );
  return children.length === 0
    ? `<${name}${written.join("")}/>`
    : `<${name}${written.join("")}>${children.join("")}</${name}>`;
}

export function textElement(content: string, attributes: Attributes, name = "text"): string {
  return content === "" ? "" : element(name, attributes, escaped(content));
}

/** XML has no way at all to write most control characters, or half a surrogate pair. */
function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

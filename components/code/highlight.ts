import { createHighlighterCore, type ThemedToken, type ThemeRegistration } from "shiki/core";
import { createJavaScriptRegexEngine } from "shiki/engine/javascript";
import json from "shiki/langs/json.mjs";
import sql from "shiki/langs/sql.mjs";
import typescript from "shiki/langs/typescript.mjs";

const COLOURS = {
  muted: ["comment", "punctuation.definition.comment"],
  poly: ["keyword", "storage"],
  ink: ["keyword.operator", "storage.type.function.arrow"],
  success: ["string"],
  warning: ["constant.numeric", "constant.language"],
  accent: ["entity.name.function", "support.function", "support.type.property-name"],
  family: ["entity.name.type", "entity.other.inherited-class", "support.type", "storage.type.sql"],
};

/** The page's own colours, which follow light and dark. */
const THEME: ThemeRegistration = {
  name: "page",
  fg: "var(--color-ink)",
  bg: "var(--color-sunken)",
  settings: Object.entries(COLOURS).map(([colour, scope]) => ({
    scope,
    settings: { foreground: `var(--color-${colour})` },
  })),
};

/** The other engine is WebAssembly, which the content security policy does not allow. */
const highlighter = createHighlighterCore({
  themes: [THEME],
  langs: [typescript, sql, json],
  engine: createJavaScriptRegexEngine(),
});

/** The tokens of each line. `language` is a file's extension; one that we have no grammar for stays plain. */
export async function highlight(text: string, language: string): Promise<ThemedToken[][]> {
  const { codeToTokensBase, getLoadedLanguages } = await highlighter;
  const lang = getLoadedLanguages().includes(language) ? language : "text";
  return codeToTokensBase(text, { lang, theme: "page", tokenizeMaxLineLength: 2000 });
}

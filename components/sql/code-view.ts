import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  completionStatus,
} from "@codemirror/autocomplete";
import { history, insertNewlineAndIndent, redo, standardKeymap, undo } from "@codemirror/commands";
import { MySQL, PostgreSQL, SQLDialect, SQLite } from "@codemirror/lang-sql";
import { bracketMatching, HighlightStyle, type Language, syntaxHighlighting } from "@codemirror/language";
import { Compartment, Prec, Transaction } from "@codemirror/state";
import { Decoration, EditorView, keymap, placeholder, tooltips } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Dialect } from "@/lib/design/dialect";
import type { Completion } from "@/lib/schema/references/completions";
import type { SqlFault } from "@/lib/schema/references/faults";
import { FUNCTION_WORDS, RESERVED_WORDS } from "@/lib/sql/keywords";

/** What the editor asks of the component around it. */
export interface CodeHost {
  change(text: string): void;
  complete(text: string, place: number): { from: number; completions: Completion[] };
  /** Each gives false to leave the key its usual meaning. */
  enter(): boolean;
  escape(): boolean;
  /** False while undo is the design's, since nothing has been typed here. */
  hasOwnUndo(): boolean;
}

export interface CodeView {
  show(text: string, faults: SqlFault[], attributes: Record<string, string>): void;
  focus(anchor: number, head: number): void;
  destroy(): void;
}

/** A function's body is SQL too, and is coloured as such. */
function languageOf(dialect: Dialect): Language {
  const { spec } = { postgres: PostgreSQL, sqlite: SQLite, mysql: MySQL }[dialect];
  return SQLDialect.define({ ...spec, doubleDollarQuotedStrings: false, keywords: keywordsToColour() }).language;
}

function keywordsToColour(): string {
  return `${[...RESERVED_WORDS, ...FUNCTION_WORDS].join(" ")} after before begin between by declare delete each elsif execute
    exists extension function if index insert language materialized policy replace return returns row set trigger update values view`.replace(
    /\s+/g,
    " ",
  );
}

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--color-poly)" },
  { tag: tags.string, color: "var(--color-success)" },
  { tag: [tags.number, tags.bool, tags.null], color: "var(--color-warning)" },
  { tag: tags.typeName, color: "var(--color-family)" },
  { tag: tags.comment, color: "var(--color-muted)" },
]);

const THEME = EditorView.theme({
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "inherit", lineHeight: "inherit" },
  ".cm-content": {
    padding: "5px 0",
    minHeight: "var(--sql-height)",
    caretColor: "var(--color-ink) !important",
    outline: "none",
  },
  ".cm-line": { padding: "0 8px" },
  ".cm-placeholder": { color: "var(--color-muted)" },
  ".cm-fault": { textDecoration: "underline wavy var(--color-danger)", textUnderlineOffset: "3px" },
  "&.cm-focused .cm-matchingBracket": { backgroundColor: "var(--color-accent-soft)" },
  ".cm-tooltip.cm-tooltip-autocomplete": {
    border: "1px solid var(--color-line)",
    borderRadius: "8px",
    backgroundColor: "var(--color-raised)",
    boxShadow: "var(--shadow-float)",
    "& > ul": { font: "12px var(--font-mono)", padding: "4px", minWidth: "200px", maxHeight: "none" },
    "& > ul > li": { display: "flex", gap: "16px", padding: "5px 6px", borderRadius: "5px" },
    "& > ul > li[aria-selected]": { backgroundColor: "var(--color-hover)", color: "var(--color-ink)" },
  },
  ".cm-completionMatchedText": { textDecoration: "none", color: "var(--color-accent)" },
  ".cm-completionDetail": { marginLeft: "auto", fontStyle: "normal", color: "var(--color-muted)" },
});

const FAULT = Decoration.mark({ class: "cm-fault" });

/** CodeMirror, which is large, and so is loaded only once a place that takes SQL is shown. */
export function createCodeView(
  parent: HTMLElement,
  text: string,
  hint: string,
  dialect: Dialect,
  host: () => CodeHost,
): CodeView {
  const shown = new Compartment();
  const complete = ({ state, pos, explicit }: CompletionContext): CompletionResult | null => {
    if (!explicit && !/[\p{L}_.']$/u.test(state.sliceDoc(pos - 1, pos))) return null;
    const { from, completions } = host().complete(state.doc.toString(), pos);
    const typed = state.sliceDoc(from, pos).toLowerCase();
    // Only what starts as typed is offered, so that Enter after a keyword does not turn it into a name.
    const fitting = completions.filter((one) =>
      one.text
        .toLowerCase()
        .split(/[."]/)
        .some((part) => part.startsWith(typed)),
    );
    if (fitting.some((one) => one.text.toLowerCase() === typed) || (!explicit && RESERVED_WORDS.has(typed)))
      return null;
    return {
      from,
      options: fitting.map(({ text: label, kind, detail }) => ({
        label,
        detail,
        boost: Number(kind === "column") * 50,
      })),
    };
  };
  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      languageOf(dialect),
      syntaxHighlighting(COLOURS),
      THEME,
      EditorView.lineWrapping,
      bracketMatching(),
      history(),
      placeholder(hint),
      tooltips({ position: "fixed" }),
      // Escape first closes the completions, but not those that are only being looked for.
      Prec.highest(
        keymap.of([{ key: "Escape", run: ({ state }) => completionStatus(state) !== "active" && host().escape() }]),
      ),
      autocompletion({ override: [complete], icons: false, maxRenderedOptions: 8 }),
      keymap.of([
        { key: "Tab", run: acceptCompletion },
        {
          key: "Enter",
          run: (target) => host().enter() || insertNewlineAndIndent(target),
          shift: insertNewlineAndIndent,
        },
        { key: "Mod-z", run: (target) => host().hasOwnUndo() && undo(target) },
        ...["Mod-Shift-z", "Mod-y"].map((key) => ({
          key,
          run: (target: EditorView) => host().hasOwnUndo() && redo(target),
        })),
        ...standardKeymap,
      ]),
      shown.of([]),
      EditorView.updateListener.of(({ transactions, state }) => {
        if (transactions.some((one) => one.docChanged && !one.annotation(Transaction.remote)))
          host().change(state.doc.toString());
      }),
    ],
  });
  return {
    show(next, faults, attributes) {
      const { doc } = view.state;
      const insert = view.state.toText(next);
      const marks = faults.filter(({ start, end }) => start < end && end <= insert.length);
      view.dispatch({
        changes: insert.eq(doc) ? undefined : { from: 0, to: doc.length, insert },
        annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)],
        effects: shown.reconfigure([
          EditorView.contentAttributes.of(attributes),
          EditorView.decorations.of(
            Decoration.set(
              marks.map(({ start, end }) => FAULT.range(start, end)),
              true,
            ),
          ),
        ]),
      });
    },
    focus(anchor, head) {
      view.dispatch({ selection: { anchor, head } });
      view.focus();
    },
    destroy: () => view.destroy(),
  };
}

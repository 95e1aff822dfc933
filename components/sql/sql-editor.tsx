import {
  type CSSProperties,
  type ReactElement,
  useEffect,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { flushSync } from "react-dom";
import { useEditor } from "@/components/editor/context";
import { classes } from "@/components/ui";
import type { Waypoint } from "@/lib/design/data";
import type { DefinitionKind } from "@/lib/design/definition";
import { dialectOf } from "@/lib/design/dialect";
import { identityOf } from "@/lib/design/edit/definitions";
import type { Id } from "@/lib/design/id";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { faultsInStep, schemaAt } from "@/lib/schema/data/faults";
import { catalogOf } from "@/lib/schema/references/catalog";
import { completionsAt } from "@/lib/schema/references/completions";
import { SqlChecker, type SqlFault } from "@/lib/schema/references/faults";
import { holderTableOf } from "@/lib/schema/references/model-sql";
import type { CodeHost, CodeView } from "./code-view";

export interface SqlScope {
  /**
   * A `rule` is an expression over the model's columns, as a check or a policy's condition is. A `value` is one whose
   * columns only a database knows, as for a fill or a conversion. A `statement` is a whole CREATE, and a `step`
   * the statements of a data step.
   */
  kind: "rule" | "value" | "statement" | "step";
  /** What a step finds besides the design's tables. */
  waypoint?: Waypoint;
  modelId?: Id;
  /** For a statement whose first words do not say what it creates. */
  definitionKind?: DefinitionKind;
}

export interface SqlEditorProps {
  label: string;
  value: string;
  scope: SqlScope;
  onChange: (text: string) => void;
  placeholder?: string;
  /** The least that it shows. It grows with its text. */
  rows?: number;
  autoFocus?: boolean;
  /** While true, undo goes to the design. */
  isUntouched?: boolean;
  onBlur?: () => void;
  /** For Enter in an expression. Left out, it submits the form around the editor. Shift and Enter start a new line. */
  onEnter?: () => void;
  onEscape?: () => void;
}

let loaded: typeof import("./code-view") | undefined;

/** Takes SQL, with colours, the design's names as completions, and its mistakes marked. It is a plain text area until CodeMirror has loaded. */
export function SqlEditor(props: SqlEditorProps): ReactElement {
  const { label, value, scope, placeholder = "", rows = 1, autoFocus, isUntouched, onChange, onBlur } = props;
  const design = useEditor((state) => state.design);
  const dialect = dialectOf(design);
  const compiled = cachedCompilation(design);
  const table = scope.modelId === undefined ? undefined : holderTableOf(compiled, compiled.schema, scope.modelId);
  const faults = useMemo((): SqlFault[] => {
    const checker = new SqlChecker(design, compiled.schema);
    if (value.trim() === "") return [];
    if (scope.kind === "step") return faultsInStep(design, schemaAt(compiled.schema, scope.waypoint), value);
    if (scope.kind !== "statement") return checker.inExpression(value, scope.kind === "rule" ? table : undefined);
    const sql = value.replace(/[\s;]+$/, "");
    return checker.inDefinition({
      kind: scope.definitionKind ?? "view",
      name: "",
      ...identityOf(sql, design.dialect),
      sql,
    });
  }, [design, compiled, value, scope.kind, scope.definitionKind, scope.waypoint, table]);

  const [library, setLibrary] = useState(loaded);
  const frame = useRef<HTMLDivElement>(null);
  const plain = useRef<HTMLTextAreaElement>(null);
  const view = useRef<CodeView>(undefined);
  /** Where the caret goes once the editor is there. */
  const caret = useRef<[number, number]>(autoFocus ? [value.length, value.length] : undefined);
  const host: CodeHost = {
    // At once, so that no later render shows the editor a text that is a keystroke behind.
    change: (text) => flushSync(() => onChange(text)),
    complete: (text, place) => completionsAt(text, place, catalogOf(compiled.schema), table),
    enter() {
      if (scope.kind === "statement" || scope.kind === "step") return false;
      if (props.onEnter) props.onEnter();
      else frame.current?.closest("form")?.requestSubmit();
      return true;
    },
    escape() {
      props.onEscape?.();
      return props.onEscape !== undefined;
    },
    hasOwnUndo: () => !isUntouched,
  };
  const latest = useRef({ host, value, placeholder });
  useLayoutEffect(() => {
    latest.current = { host, value, placeholder };
  });

  useEffect(() => {
    // If it cannot be fetched, the text area goes on doing the job.
    import("./code-view").then(
      (module) => {
        loaded = module;
        const area = plain.current;
        if (area)
          caret.current = area === document.activeElement ? [area.selectionStart, area.selectionEnd] : undefined;
        flushSync(() => setLibrary(module));
      },
      () => undefined,
    );
  }, []);
  useLayoutEffect(() => {
    if (!library || !frame.current) return;
    const created = library.createCodeView(
      frame.current,
      latest.current.value,
      latest.current.placeholder,
      dialect,
      () => latest.current.host,
    );
    view.current = created;
    if (caret.current) created.focus(...caret.current);
    return created.destroy;
  }, [library, dialect]);

  const faultId = useId();
  const [fault] = faults;
  const attributes = {
    "aria-label": label,
    ...(fault && { "aria-invalid": "true" as const, "aria-describedby": faultId }),
    ...(isUntouched && { "data-untouched": "" }),
  };
  useLayoutEffect(() => view.current?.show(value, faults, attributes));

  return (
    <div className="grid w-full min-w-0 grid-cols-1 gap-1">
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the blur comes from the text box inside. */}
      <div
        ref={frame}
        style={{ "--sql-height": `${rows * 20 + 10}px` } as CSSProperties}
        className={classes(
          "rounded-md border bg-surface font-mono text-xs leading-5 outline-accent -outline-offset-1 focus-within:outline-2",
          fault ? "border-danger" : "border-line-strong",
        )}
        onBlur={onBlur}
      >
        {!library && (
          <textarea
            {...attributes}
            ref={plain}
            // biome-ignore lint/a11y/noAutofocus: the user has just asked for the rule that it holds.
            autoFocus={autoFocus}
            spellCheck={false}
            rows={Math.max(rows, value.split("\n").length)}
            placeholder={placeholder}
            value={value}
            className="block w-full resize-none px-2 py-1.25 outline-none placeholder:text-muted"
            onChange={({ target }) => onChange(target.value)}
            onKeyDown={(event) => {
              const isEnter = event.key === "Enter" && !event.shiftKey && !event.nativeEvent.isComposing;
              if ((isEnter && host.enter()) || (event.key === "Escape" && host.escape())) event.preventDefault();
            }}
          />
        )}
      </div>
      {fault && (
        <p id={faultId} className="wrap-anywhere text-danger text-xs">
          This {fault.words}.
        </p>
      )}
    </div>
  );
}

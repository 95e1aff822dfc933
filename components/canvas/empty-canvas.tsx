import { Import, Plus } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { createModel } from "@/components/commands/creation";
import { shortcutText } from "@/components/commands/keys";
import { useScene } from "@/components/scene/scene-context";
import { useStores } from "@/components/scene/stores";
import { Button, Spinner } from "@/components/ui";
import { useWorkspace } from "@/components/workspace/store";

/** What stands in for a picture that is empty, or not yet arranged. */
export function EmptyCanvas(): ReactElement | undefined {
  const stores = useStores();
  const state = useScene(({ rects, isArranging, framing }) =>
    rects.size > 0 || !framing ? undefined : isArranging ? "arranging" : "empty",
  );
  const isNamed = useScene(({ view }) => view.diagramId !== undefined);
  const showDialog = useWorkspace((workspace) => workspace.showDialog);
  if (!state) return undefined;
  const add = (
    <Button variant="primary" icon={Plus} onClick={() => createModel(stores)}>
      Add a model
    </Button>
  );
  return (
    <div className="pointer-events-none absolute inset-0 grid place-items-center overflow-hidden p-6">
      {state === "arranging" ? (
        <Spinner label="Arranging the diagram…" />
      ) : (
        <div className="grid max-w-xl justify-items-center gap-1 text-center">
          <Sketch />
          <p className="mt-3 font-semibold text-lg">{isNamed ? "This diagram is empty" : "No models yet"}</p>
          <p className="text-muted">
            {isNamed
              ? "Choose models in the list on the left to put them on it."
              : "Draw models, and Modelwright derives the tables, the code and the upgrade."}
          </p>
          <div className="pointer-events-auto mt-4 flex flex-wrap justify-center gap-3">
            {isNamed ? (
              add
            ) : (
              <>
                <Way action={add}>
                  Name it, and type its fields as <code className="font-mono text-xs">email:text!</code>
                </Way>
                <Way
                  action={
                    <Button icon={Import} onClick={() => showDialog("import")}>
                      Import a schema
                    </Button>
                  }
                >
                  From a database, SQL, Rails, Drizzle, Prisma or DBML
                </Way>
              </>
            )}
          </div>
          <p className="mt-4 text-muted text-xs">
            <Key>M</Key> adds a model, <Key>{shortcutText("Mod+K")}</Key> finds any command, and <Key>?</Key> lists the
            keys.
          </p>
        </div>
      )}
    </div>
  );
}

function Way({ action, children }: { action: ReactNode; children: ReactNode }): ReactElement {
  return (
    <div className="grid w-56 content-start gap-2 rounded-xl border bg-surface p-3 shadow-sm">
      {action}
      <p className="text-muted">{children}</p>
    </div>
  );
}

function Key({ children }: { children: string }): ReactElement {
  return <kbd className="rounded border bg-surface px-1 font-sans">{children}</kbd>;
}

/** A family, and a polymorphic association that points at it. */
function Sketch(): ReactElement {
  const boxes = [
    ["Post", 62, 14],
    ["Article", 12, 74],
    ["Video", 112, 74],
    ["Comment", 262, 14],
  ] as const;
  return (
    <svg aria-hidden width={340} height={116} fill="none" className="max-w-full font-semibold text-xs">
      <rect x={0.5} y={0.5} width={200} height={115} rx={12} className="fill-family-soft stroke-family/35" />
      <path d="M50 74V64H150V74M100 64V54M94 54L100 44L106 54Z" className="stroke-family" />
      <path d="M138 29H262" strokeDasharray="5 3" className="stroke-poly" />
      <path d="M222 29L230 21L238 29L230 37Z" className="fill-poly-soft stroke-poly" />
      {boxes.map(([name, x, y]) => (
        <g key={name} transform={`translate(${x} ${y})`}>
          <rect width={76} height={30} rx={7} className="fill-surface stroke-line-strong" />
          <text x={38} y={19} textAnchor="middle" className="fill-ink">
            {name}
          </text>
        </g>
      ))}
    </svg>
  );
}

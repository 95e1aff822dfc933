import { strToU8, zipSync } from "fflate";
import { Download } from "lucide-react";
import Image from "next/image";
import { type ReactElement, useCallback, useState } from "react";
import { exportFiles } from "@/app/actions/export";
import { useEditor } from "@/components/editor";
import { useScene } from "@/components/scene/scene-context";
import { Button, Checkbox, Select, Spinner } from "@/components/ui";
import { download, fileStem } from "@/components/workspace/download";
import { LoadState } from "@/components/workspace/load-state";
import { PanelHeader } from "@/components/workspace/panel-header";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { useSchemaVersion } from "@/components/workspace/use-schema-version";
import type { ExportedFile, ExportFormat } from "@/lib/export";
import { CopyButton } from "./copy-button";
import { FileTabs } from "./file-tabs";
import { FileView } from "./file-view";
import { passageAbout, passagesOf } from "./passages";
import { pngOf, svgAddress } from "./png";

const FORMATS: { value: ExportFormat; label: string }[] = [
  { value: "models", label: "Models (TypeScript)" },
  { value: "drizzle", label: "Drizzle (TypeScript)" },
  { value: "sql", label: "SQL" },
  { value: "dbml", label: "DBML" },
  { value: "mermaid", label: "Mermaid" },
  { value: "svg", label: "Diagram (SVG, PNG)" },
];
const AFTER_EDIT_MS = 300;
/** About what the export takes. Saves wait behind it, so a large design waits for a longer pause. */
const MS_PER_MODEL = 3;

export function CodePanel(): ReactElement {
  const { id, save } = useWorkspaceStore().getState();
  const [format, setFormat] = useState<ExportFormat>("models");
  const [factories, setFactories] = useState(false);
  const [zod, setZod] = useState(false);
  const [jsExtensions, setJsExtensions] = useState(false);
  const model = useEditor(({ design, selection }) => design.models.find(({ id }) => id === selection.ids[0])?.name);
  const [chosen, setChosen] = useState<{ path: string; model: string | undefined }>();
  const setPath = (path: string): void => setChosen({ path, model });
  const layout = useEditor(({ design }) => (format === "svg" || format === "models") && design.layout);
  const seen = useScene(({ view }) => (format === "svg" ? view : undefined));
  const load = useCallback(async () => {
    await save();
    const view = seen && { detail: seen.detail ?? seen.openingDetail, closed: seen.closed, physical: seen.physical };
    return resultOf(exportFiles({ id, format, factories, zod, jsExtensions, diagramId: seen?.diagramId, view }));
  }, [id, save, format, factories, zod, jsExtensions, seen]);
  const delayMs = useEditor(({ design }) => AFTER_EDIT_MS + design.models.length * MS_PER_MODEL);
  const exported = useLoaded(load, delayMs, [useSchemaVersion(), layout]);
  const files = exported.value ?? [];
  // Each model has a file of its own there, so selecting another model turns to that.
  const selected =
    format === "models" && model && model !== chosen?.model
      ? files.find(({ text }) => passageAbout(passagesOf(text), model))
      : undefined;
  const file = selected ?? files.find(({ path }) => path === chosen?.path) ?? files[0];
  return (
    <>
      <PanelHeader title="Code">
        <Select aria-label="Format" className="ml-2 w-44" value={format} options={FORMATS} onChange={setFormat} />
        {file && exported.loading && <Spinner />}
      </PanelHeader>
      {file ? (
        <>
          <FileTabs paths={files.map((each) => each.path)} path={file.path} onChange={setPath}>
            {file.path.endsWith(".svg") ? (
              <div className="relative flex-1 bg-sunken">
                <Image fill src={svgAddress(file.text)} alt="The diagram" className="object-contain p-3" />
              </div>
            ) : (
              <FileView key={file.path} file={file} />
            )}
          </FileTabs>
          <div className="flex flex-wrap items-center justify-end gap-2 border-t px-4 py-3">
            {(format === "drizzle" || format === "models") && (
              <div className="mr-auto flex flex-wrap gap-x-4 gap-y-1">
                {format === "drizzle" && (
                  <Checkbox label="Test factories" checked={factories} onChange={setFactories} />
                )}
                {format === "drizzle" && <Checkbox label="Zod schemas" checked={zod} onChange={setZod} />}
                <Checkbox label="NodeNext imports" checked={jsExtensions} onChange={setJsExtensions} />
              </div>
            )}
            <CopyButton text={file.text} />
            <Downloads files={files} file={file} disabled={exported.loading} />
          </div>
        </>
      ) : (
        <LoadState of={exported} label="Writing the code…" />
      )}
    </>
  );
}

function Downloads({
  files,
  file,
  disabled,
}: {
  files: ExportedFile[];
  file: ExportedFile;
  disabled: boolean;
}): ReactElement {
  const stem = useEditor(({ design }) => fileStem(design.name));
  const runInBackground = useBackgroundAction();
  const [isDrawing, setDrawing] = useState(false);
  const downloadPng = async (): Promise<void> => {
    setDrawing(true);
    download(`${stem}.png`, await pngOf(file.text).finally(() => setDrawing(false)));
  };
  const extension = files.length > 1 ? "zip" : (file.path.split(".").at(-1) ?? "txt");
  const zip = (): BlobPart => zipSync(Object.fromEntries(files.map(({ path, text }) => [path, strToU8(text)])));
  return (
    <>
      {extension === "svg" && (
        <Button icon={Download} busy={isDrawing} disabled={disabled} onClick={() => runInBackground(downloadPng)}>
          Download .png
        </Button>
      )}
      <Button
        icon={Download}
        disabled={disabled}
        onClick={() => download(`${stem}.${extension}`, extension === "zip" ? zip() : file.text)}
      >
        Download .{extension}
      </Button>
    </>
  );
}

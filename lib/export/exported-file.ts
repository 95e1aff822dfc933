export interface ExportedFile {
  /** Relative, with `/` between folders. */
  path: string;
  text: string;
  /** The user's own file: it is written only when it is missing. */
  keep?: true;
}

/** What a change touches, as keys. The needs between steps come from where their footprints meet. */
export interface Footprint {
  /** It needs the steps that make these. */
  reads: string[];
  makes: string[];
  /** It needs the steps that free these names. */
  takes: string[];
  frees: string[];
  /** It needs the steps that release these. */
  destroys: string[];
  releases: string[];
  /** The SQL that it runs, and that it does away with. A name in there is only likely to be the object of that name. */
  sql: string[];
  oldSql: string[];
}

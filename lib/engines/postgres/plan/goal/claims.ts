/**
 * - `role`: a role, everywhere or on one shared object.
 * - `owner`: the owner of an object.
 * - `closed`: that an object is closed to PUBLIC.
 * - `rowSecurity`: a table's, where the server would switch it on by itself.
 */
type Claim = "role" | "owner" | "closed" | "rowSecurity";

/** What a design speaks for. The journal keeps them, so that what a design stops saying is taken back. */
export class Claims {
  private readonly all: Set<string>;

  constructor(stored: string[] = []) {
    this.all = new Set(stored);
  }

  get isEmpty(): boolean {
    return this.all.size === 0;
  }

  add(claim: Claim, ...names: string[]): void {
    this.all.add(JSON.stringify([claim, ...names]));
  }

  has(claim: Claim, ...names: string[]): boolean {
    return this.all.has(JSON.stringify([claim, ...names]));
  }

  /** The roles that are spoken for everywhere. */
  roles(): string[] {
    const claims: string[][] = this.list().map((claim) => JSON.parse(claim));
    return claims.flatMap(([claim, ...names]) => (claim === "role" && names.length === 1 ? names : []));
  }

  list(): string[] {
    return [...this.all];
  }
}

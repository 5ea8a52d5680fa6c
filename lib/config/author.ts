/** Who makes a change. An `AdminPrincipal` is one. */
export interface Author {
  /** Who the change log names. */
  readonly actor: string;
  readonly user?: string | null;
  /** Who made the key that the change comes with. */
  readonly makers?: readonly string[];
  /** For a step of a run: the admins who started or retried it, or know the secret that its event was signed with. */
  readonly starters?: readonly string[];
}

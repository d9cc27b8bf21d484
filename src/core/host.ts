/** What the launcher knows of where Guardrails runs. */
export interface Host {
  /** The package's folder, which holds action.yml and dist/. */
  home: string;
  cacheFolder?: string;
}

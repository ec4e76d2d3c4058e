// What JupyterLab's packages expect to find, because webpack supplies it.

export const process = { env: {}, argv: [], cwd: () => '/' };

/** Stands for require.ensure. Every module is in the bundle, so there is nothing to fetch. */
export function ensureModules(_names: string[], then: (require: () => unknown) => void): void {
  void import('@jupyter-widgets/controls').then(controls => then(() => controls));
}

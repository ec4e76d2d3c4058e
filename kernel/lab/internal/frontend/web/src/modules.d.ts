/** The extensions that package.json names, gathered by build.js. */
declare module 'phylonb:extensions' {
  import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
  import type { IRenderMime } from '@jupyterlab/rendermime';

  export const plugins: JupyterFrontEndPlugin<unknown>[];
  export const renderers: IRenderMime.IExtension[];
}

declare const JUPYTERLAB_VERSION: string;

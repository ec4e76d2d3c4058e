import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { NotebookActions } from '@jupyterlab/notebook';

/**
 * Leaves a cell unnumbered if it was skipped after an error. The protocol has every reply carry the count, and
 * JupyterLab would show it as if the cell had run.
 */
export const skipped: JupyterFrontEndPlugin<void> = {
  id: 'phylonb:skipped',
  autoStart: true,
  activate: () => {
    NotebookActions.executed.connect((_, { cell, error }) => {
      const shared = cell.model.sharedModel;
      // A cell that ran and failed has its error's name.
      if (error && !error.errorName && 'execution_count' in shared) {
        shared.execution_count = null;
      }
    });
  },
};

import { JupyterLab, LabShell } from '@jupyterlab/application';
import { PageConfig } from '@jupyterlab/coreutils';
import { ServerConnection, ServiceManager } from '@jupyterlab/services';
import { plugins, renderers } from 'phylonb:extensions';

import './dark.css';
import { manual } from './manual';
import { skipped } from './skipped';
import { KernelSocket } from './socket';

/** Plugins that call other hosts, or need what this server lacks. */
const unwanted = [
  '@jupyterlab/apputils-extension:announcements',
  '@jupyterlab/apputils-extension:kernels-settings',
  '@jupyterlab/apputils-extension:licenses-client',
  '@jupyterlab/apputils-extension:licenses-plugin',
  '@jupyterlab/apputils-extension:subshell-settings',
  '@jupyterlab/fileeditor-extension:language-server',
  '@jupyterlab/filebrowser-extension:open-url',
  '@jupyterlab/help-extension:jupyter-forum',
  '@jupyterlab/help-extension:licenses-commands',
  '@jupyterlab/help-extension:open',
  '@jupyterlab/help-extension:resources',
  '@jupyterlab/notebook-extension:code-console',
  '@jupyterlab/notebook-extension:language-server',
  '@jupyterlab/tooltip-extension:consoles',
];

/** The cookie has taken the token's place, so the token need not stay in sight. */
function hideToken(): void {
  const address = new URL(location.href);
  address.searchParams.delete('token');
  history.replaceState(null, '', address);
}

async function start(): Promise<void> {
  hideToken();
  PageConfig.setOption('appVersion', JUPYTERLAB_VERSION);
  const serverSettings = ServerConnection.makeSettings({ WebSocket: KernelSocket });
  const lab = new JupyterLab({
    shell: new LabShell(),
    serviceManager: new ServiceManager({ serverSettings }),
    mimeExtensions: renderers.map(renderer => ({ __esModule: true, default: renderer })),
    disabled: { patterns: [], matches: unwanted },
  });
  lab.registerPlugins([...plugins.filter(plugin => !unwanted.includes(plugin.id)), manual, skipped]);
  await lab.start({ bubblingKeydown: true });
}

void start();

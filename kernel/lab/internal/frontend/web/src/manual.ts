import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, MainAreaWidget } from '@jupyterlab/apputils';
import { PageConfig } from '@jupyterlab/coreutils';
import { IMainMenu } from '@jupyterlab/mainmenu';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { Panel } from '@lumino/widgets';

import './manual.css';

interface Page {
  file: string;
  title: string;
}

const openPage = 'phylonb:manual';
const openLicences = 'phylonb:licences';
const manualURL = new URL('/manual/', location.href);

/** The name that links give to a heading, by GitHub's rule. */
function anchorOf(heading: Element): string {
  const text = (heading.textContent ?? '').toLowerCase();
  return text.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
}

/** Shows one page of the manual at a time, and follows the links between pages. */
class ManualView extends Panel {
  constructor(private readonly rendermime: IRenderMimeRegistry) {
    super();
    this.addClass('phylonb-Manual');
    this.node.tabIndex = 0;
    this.node.addEventListener('click', event => this.follow(event));
  }

  async open(address: URL): Promise<void> {
    const response = await fetch(address);
    const text = response.ok ? await response.text() : 'That page is not part of the manual.';
    // The browser asks for a picture at once, from wherever JupyterLab's own address points.
    const source = text.replace(/(src="|\]\()figures\//g, `$1${manualURL.href}figures/`);
    const page = this.rendermime.createRenderer('text/markdown');
    await page.renderModel(this.rendermime.createModel({ data: { 'text/markdown': source }, trusted: true }));
    this.widgets[0]?.dispose();
    this.addWidget(page);
    this.node.dataset.address = address.href;

    const headings = [...page.node.querySelectorAll('h1, h2, h3, h4')];
    this.title.label = `Manual: ${headings[0]?.firstChild?.textContent ?? 'no such page'}`;
    this.node.scrollTop = 0;
    headings.find(heading => `#${anchorOf(heading)}` === decodeURIComponent(address.hash))?.scrollIntoView();
  }

  private follow(event: MouseEvent): void {
    const link = (event.target as Element).closest('a')?.getAttribute('href');
    const address = link ? new URL(link, this.node.dataset.address) : undefined;
    if (address?.origin === location.origin) {
      event.preventDefault();
      void this.open(address);
    }
  }
}

/** Puts the manual's pages, and the licences, in the Help menu. */
export const manual: JupyterFrontEndPlugin<void> = {
  id: 'phylonb:manual',
  autoStart: true,
  requires: [IMainMenu, ICommandPalette, IRenderMimeRegistry],
  activate(app, menu: IMainMenu, palette: ICommandPalette, rendermime: IRenderMimeRegistry) {
    let tab: MainAreaWidget<ManualView> | undefined;
    app.commands.addCommand(openPage, {
      label: args => (args.isPalette ? 'Manual: ' : '') + (args.title as string),
      execute(args) {
        if (!tab || tab.isDisposed) {
          tab = new MainAreaWidget({ content: new ManualView(rendermime) });
          tab.id = 'phylonb-manual';
          app.shell.add(tab, 'main', { mode: 'split-right' });
        }
        app.shell.activateById(tab.id);
        return tab.content.open(new URL(args.file as string, manualURL));
      },
    });
    app.commands.addCommand(openLicences, {
      label: 'Licences',
      execute: () => void window.open('/static/licences.txt'),
    });

    const pages = JSON.parse(PageConfig.getOption('manualPages')) as Page[];
    menu.helpMenu.addGroup(pages.map(page => ({ command: openPage, args: { ...page } })), 1);
    menu.helpMenu.addGroup([{ command: openLicences }], 2);
    for (const page of pages) {
      palette.addItem({ command: openPage, args: { ...page, isPalette: true }, category: 'Help' });
    }
  },
};

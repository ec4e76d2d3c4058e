// Drives a running server with JupyterLab's own client library, which checks the
// form of every reply. Its one argument is the address that the server printed.

import assert from 'node:assert/strict';
import { File } from 'node:buffer';

import { type Kernel, KernelMessage, ServerConnection, ServiceManager } from '@jupyterlab/services';

Object.assign(globalThis, { File }); // Node 18, which Debian 12 has, lacks this global

const address = new URL(process.argv[2]);
const serverSettings = ServerConnection.makeSettings({
  baseUrl: address.origin,
  wsUrl: `ws://${address.host}`,
  appUrl: 'lab',
  token: address.searchParams.get('token') ?? '',
  appendToken: true,
});
const services = new ServiceManager({ serverSettings });

/** Runs code, answers any question with "gibbon", and returns what was printed. */
async function run(kernel: Kernel.IKernelConnection, code: string, onOutput = () => {}): Promise<string> {
  let printed = '';
  const future = kernel.requestExecute({ code, allow_stdin: true, stop_on_error: false });
  future.onStdin = question => {
    const header = (question as KernelMessage.IInputRequestMsg).header;
    kernel.sendInputReply({ status: 'ok', value: 'gibbon' }, header);
  };
  future.onIOPub = message => {
    if (KernelMessage.isStreamMsg(message)) {
      printed += message.content.text;
      onOutput();
    }
  };
  const reply = await future.done;
  return reply.content.status === 'ok' ? printed : reply.content.status;
}

async function useContents(): Promise<void> {
  const { contents } = services;
  const folder = await contents.newUntitled({ type: 'directory' });
  const file = await contents.newUntitled({ path: folder.path, type: 'file', ext: '.fasta' });
  assert.equal(file.path, 'Untitled Folder/untitled.fasta');
  await contents.save(file.path, { type: 'file', format: 'text', content: '>é\nACGT\n' });
  const checkpoint = await contents.createCheckpoint(file.path);
  await contents.save(file.path, { type: 'file', format: 'text', content: 'spoilt' });
  const moved = await contents.rename(file.path, '100% #1?.fasta');
  assert.deepEqual(await contents.listCheckpoints(moved.path), [checkpoint]);
  await contents.restoreCheckpoint(moved.path, checkpoint.id);
  await contents.deleteCheckpoint(moved.path, checkpoint.id);
  const copy = await contents.copy(moved.path, '');
  assert.equal(copy.name, '100% #1?-Copy1.fasta');
  assert.equal((await contents.get(copy.path)).content, '>é\nACGT\n');
  await assert.rejects(contents.rename(copy.path, moved.path), /exists already/);
  await contents.delete(folder.path);
  await assert.rejects(contents.get(folder.path), /no file or folder/);
  assert.deepEqual(Object.keys(await services.nbconvert.getExportFormats()), ['html', 'script']);
}

async function usePreferences(): Promise<void> {
  const themes = '@jupyterlab/apputils-extension:themes';
  const raw = '{theme: "JupyterLab Dark"} // kept as typed';
  assert.ok((await services.settings.list('ids')).ids.includes(themes));
  await services.settings.save(themes, raw);
  assert.equal((await services.settings.fetch(themes)).raw, raw);

  await services.workspaces.save('second', { data: { tab: 1 }, metadata: { id: 'second' } });
  assert.deepEqual((await services.workspaces.fetch('second')).data, { tab: 1 });
  await services.workspaces.remove('second');
  assert.ok(!(await services.workspaces.list()).ids.includes('second'));
}

async function useKernel(): Promise<void> {
  const name = services.kernelspecs.specs?.default;
  const session = await services.sessions.startNew({ path: 'a.ipynb', name: '', type: 'notebook', kernel: { name } });
  const { kernel } = session;
  assert.ok(kernel);
  assert.equal((await kernel.info).implementation, 'phylonb');
  assert.equal(await run(kernel, 'x := 6 * 7; fmt.Print(x)'), '42');
  assert.equal(await run(kernel, 'name, _ := display.Input("Who?"); fmt.Print(name)'), 'gibbon');
  assert.equal(await run(kernel, 'fmt.Println(); for {}', () => void kernel.interrupt()), 'error');

  await session.setPath('b.ipynb');
  assert.equal((await services.sessions.findByPath('b.ipynb'))?.kernel?.id, kernel.id);
  await kernel.reconnect();
  assert.equal(await run(kernel.clone(), 'fmt.Print(x)'), '42');
  await kernel.restart();
  assert.equal(await run(kernel, 'fmt.Print(x)'), 'error');

  const revived = new Promise(resolve => kernel.statusChanged.connect((_, s) => s === 'autorestarting' && resolve(s)));
  run(kernel, 'self, _ := os.FindProcess(os.Getpid()); self.Kill(); for {}').catch(() => undefined);
  await revived;
  const fresh = kernel.clone();
  assert.equal(await run(fresh, 'fmt.Print("back")'), 'back');

  await session.shutdown();
  await services.kernels.refreshRunning();
  assert.ok(![...services.kernels.running()].some(running => running.id === kernel.id));
}

async function main(): Promise<void> {
  await services.ready;
  await useContents();
  await usePreferences();
  await useKernel();
  console.log('The client is satisfied.');
  process.exit(0);
}

void main();

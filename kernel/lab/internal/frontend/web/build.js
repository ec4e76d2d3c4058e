// Bundles JupyterLab into the folder dist: the script, its styles and fonts, the
// themes, the schemas of the settings, and the licences of all that went in.

import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

import * as esbuild from 'esbuild';

/**
 * @typedef {object} Manifest What is used of a package.json.
 * @property {string} name
 * @property {string} version
 * @property {string} [license]
 * @property {string} [styleModule]
 * @property {Record<string, string>} dependencies
 * @property {{extension?: boolean, mimeExtension?: boolean, schemaDir?: string, themePath?: string}} [jupyterlab]
 */

/** @typedef {{properties: Record<string, {default?: unknown}>}} Schema */

/**
 * Where our settings start from other values than JupyterLab's.
 * @type {Record<string, Record<string, unknown>>}
 */
const defaults = {
  '@jupyterlab/codemirror-extension:plugin': { defaultConfig: { indentUnit: 'Tab' } }, // as gofmt does
};

/** @type {(file: string) => unknown} */
const readJSON = file => JSON.parse(readFileSync(file, 'utf8'));

/** @param {string} folder */
const manifestIn = folder => /** @type {Manifest} */ (readJSON(path.join(folder, 'package.json')));

/** @param {string} name */
const folderOf = name => path.join('node_modules', name);

// Each dependency that is an extension goes in, so package.json is the one list of them.
const packages = Object.keys(manifestIn('.').dependencies).map(name => manifestIn(folderOf(name)));
const extensions = packages.filter(p => p.jupyterlab?.extension);
const renderers = packages.filter(p => p.jupyterlab?.mimeExtension);

/** The source of the module "phylonb:extensions", which src/modules.d.ts describes. */
function extensionsModule() {
  const all = [...extensions, ...renderers];
  /** @param {Manifest[]} some */
  const list = some => some.map(p => `module${all.indexOf(p)}`).join(', ');
  return [
    ...all.map((p, i) => `import module${i} from '${p.name}';`),
    ...all.filter(p => p.styleModule).map(p => `import '${p.name}/${p.styleModule}';`),
    `export const plugins = [${list(extensions)}].flat();`,
    `export const renderers = [${list(renderers)}].flat();`,
  ].join('\n');
}

/**
 * Does for JupyterLab's packages what they expect of webpack.
 * @type {esbuild.Plugin}
 */
const jupyterlab = {
  name: 'jupyterlab',
  setup(build) {
    build.onResolve({ filter: /^phylonb:extensions$/ }, args => ({ path: args.path, namespace: 'generated' }));
    build.onLoad({ filter: /./, namespace: 'generated' }, () => ({ contents: extensionsModule(), resolveDir: '.' }));

    build.onResolve({ filter: /^~/ }, ({ path: name, kind, resolveDir }) =>
      build.resolve(name.slice(1), { kind, resolveDir }),
    );

    // Scripts take an icon as text, and styles take it as an address.
    build.onResolve({ filter: /\.svg$/ }, async args => {
      if (args.kind === 'url-token' || args.pluginData === 'found') {
        return undefined;
      }
      const found = await build.resolve(args.path, { kind: args.kind, resolveDir: args.resolveDir, pluginData: 'found' });
      return { ...found, suffix: '?text' };
    });
    build.onLoad({ filter: /\.svg$/ }, args =>
      args.suffix === '?text' ? { contents: readFileSync(args.path), loader: 'text' } : undefined,
    );
  },
};

async function bundle() {
  const themes = extensions.flatMap(({ name, jupyterlab: { themePath } = {} }) =>
    themePath ? [{ in: `./node_modules/${name}/${themePath}`, out: `themes/${name}/index` }] : [],
  );
  const { metafile } = await esbuild.build({
    entryPoints: [{ in: 'src/main.ts', out: 'lab' }, ...themes],
    outdir: 'dist',
    assetNames: 'fonts/[name]-[hash]',
    bundle: true,
    minify: true,
    metafile: true,
    target: 'es2022',
    tsconfigRaw: {},
    legalComments: 'none', // they are in licences.txt
    logLevel: 'error',
    plugins: [jupyterlab],
    loader: {
      '.raw.css': 'text',
      '.svg': 'dataurl',
      '.png': 'dataurl',
      '.gif': 'dataurl',
      '.woff': 'file',
      '.woff2': 'file',
      '.eot': 'empty', // no browser that runs JupyterLab needs these two
      '.ttf': 'empty',
    },
    // Mermaid's diagrams would double the size, and are loaded only by an extension that is left out.
    external: ['mermaid', '@mermaid-js/*'],
    alias: { path: 'path-browserify' },
    inject: ['src/shims.ts'],
    define: {
      'process.env.NODE_ENV': '"production"',
      'require.ensure': 'ensureModules',
      global: 'globalThis',
      __dirname: '"/"',
      PACKAGE_VERSION: JSON.stringify(manifestIn(folderOf('mathjax-full')).version),
      JUPYTERLAB_VERSION: JSON.stringify(manifestIn(folderOf('@jupyterlab/application')).version),
    },
  });
  return Object.keys(metafile.inputs);
}

/** @param {Manifest} extension */
function settingsOf({ name, version, jupyterlab: { schemaDir } = {} }) {
  if (!schemaDir) {
    return [];
  }
  const folder = path.join(folderOf(name), schemaDir);
  return readdirSync(folder).map(file => {
    const id = `${name}:${path.basename(file, '.json')}`;
    const schema = /** @type {Schema} */ (readJSON(path.join(folder, file)));
    for (const [key, value] of Object.entries(defaults[id] ?? {})) {
      schema.properties[key].default = value;
    }
    return { id, version, schema };
  });
}

/** @param {string} folder */
function licenceOf(folder) {
  const { name, version, license } = manifestIn(folder);
  const files = readdirSync(folder).filter(file => /^(licen[cs]e|copying|notice)/i.test(file));
  // Many of Jupyter's packages name their licence, and leave its text to the project as a whole.
  const texts = files.map(file => readFileSync(path.join(folder, file), 'utf8').trim());
  return [`==== ${name} ${version} (${license ?? 'see below'})`, ...texts].join('\n\n');
}

/** @param {string[]} inputs */
function licences(inputs) {
  const folders = new Set(inputs.flatMap(input => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  return [...folders].filter(existsSync).sort().map(licenceOf).join('\n\n\n') + '\n';
}

rmSync('dist', { recursive: true, force: true });
const inputs = await bundle();
writeFileSync('dist/plugins.json', JSON.stringify(extensions.flatMap(settingsOf)));
writeFileSync('dist/licences.txt', licences(inputs));

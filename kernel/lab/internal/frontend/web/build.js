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
 * @property {string | {name: string}} [author]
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

    // Font Awesome's styles end with SVG fonts, of 1.4 MB, that no browser reads any more.
    build.onLoad({ filter: /webfonts.fa-.*\.svg$/ }, () => ({ contents: '', loader: 'empty' }));

    // Scripts take an icon as text, and styles take it as an address.
    build.onResolve({ filter: /\.svg$/ }, async args => {
      if (args.kind === 'url-token' || args.pluginData === 'found') {
        return undefined;
      }
      const { kind, resolveDir } = args;
      const found = await build.resolve(args.path, { kind, resolveDir, pluginData: 'found' });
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
function licenceTexts(folder) {
  const files = readdirSync(folder).filter(file => /^(licen[cs]e|copying|notice)/i.test(file));
  return files.map(file => readFileSync(path.join(folder, file), 'utf8').trim());
}

/**
 * For a package that names its licence but has no file of it, as most of Jupyter's do.
 * @param {Manifest} manifest
 * @param {string[]} sources Its files that went in.
 * @param {string | undefined} model A package that has the text of that licence.
 */
function noticeFor({ name, author, license }, sources, model) {
  if (!model) {
    throw new Error(`no text of the licence ${license} was found for ${name}`);
  }
  const notices = sources.flatMap(file => readFileSync(file, 'utf8').match(/Copyright \(c\) [^\r\n*]{1,100}/g) ?? []);
  const holder = typeof author === 'string' ? author : author?.name;
  const lines = [...new Set(notices.map(notice => notice.trim())), ...(holder ? [`By ${holder}.`] : [])];
  return [...lines, `Its conditions and disclaimer are those printed under ${model}.`].join('\n');
}

/** @param {string[]} inputs The files that went in. */
function licences(inputs) {
  const files = inputs.filter(input => existsSync(input));
  /** @param {string} file */
  const packageOf = file => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
  const parts = [...new Set(files.flatMap(file => packageOf(file) ?? []))]
    .sort()
    .map(folder => ({ folder, manifest: manifestIn(folder), texts: licenceTexts(folder) }));
  const entries = parts.map(({ folder, manifest, texts }) => {
    const model = parts.find(other => other.texts.length > 0 && other.manifest.license === manifest.license);
    const sources = files.filter(file => packageOf(file) === folder);
    const terms = texts.length > 0 ? texts.join('\n\n') : noticeFor(manifest, sources, model?.manifest.name);
    return `==== ${manifest.name} ${manifest.version} (${manifest.license ?? 'see below'})\n\n${terms}\n`;
  });
  return entries.join('\n\n');
}

rmSync('dist', { recursive: true, force: true });
const inputs = await bundle();
writeFileSync('dist/plugins.json', JSON.stringify(extensions.flatMap(settingsOf)));
writeFileSync('dist/licences.txt', licences(inputs));

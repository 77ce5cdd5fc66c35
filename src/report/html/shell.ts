import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { embed } from './embed.js';
import type { PageData } from './page-data.js';

const NO_SCRIPT =
  'This launchtest report needs JavaScript. If a server blocks it, download the page and open the file.';

interface Shell {
  /** The name of its script and its style among the bundles. */
  readonly bundle: string;
  readonly title: string;
  /** A page without data of its own may fetch it from its server. */
  readonly data?: PageData;
}

function readBundled(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

/** Lets the browser run our script and our style, and load nothing. */
function securityPolicy(script: string, style: string, fetches: boolean): string {
  const allow = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `default-src 'none'; img-src data:; script-src ${allow(script)}; style-src ${allow(style)}`;
  return fetches ? `${policy}; connect-src 'self'` : policy;
}

/** A whole page in one text. */
export function renderShell({ bundle, title, data }: Shell): string {
  const script = readBundled(`${bundle}.js`);
  const style = readBundled(`${bundle}.css`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy(script, style, !data)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${style}</style>
<body>
<p id="no-script">${NO_SCRIPT}</p>
${data ? `<script type="application/json" id="data">${embed(data)}</script>` : ''}
<script>${script}</script>
</body>
</html>
`;
}

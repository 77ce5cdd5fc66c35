// The script of the page that --ui serves.
import { LivePage } from './live-page.js';

new LivePage(document.getElementById('no-script')!);

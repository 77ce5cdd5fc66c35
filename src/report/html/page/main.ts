// The script of the HTML report. It runs in the browser, on the data that is embedded beside it.
import type { PageData } from '../page-data.js';
import { ReportPage } from './report-page.js';

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;
new ReportPage(document.getElementById('no-script')!).update(data);

import type { CommandLine } from '../cli/flags.js';
import type { RunEvent } from '../protocol/events.js';
import { printable } from '../report/failure-text.js';
import type { RunRecord } from '../report/run-record.js';
import { terminalColours, TerminalReporter } from '../report/terminal.js';
import { parseExpression } from '../text/keyword-expression.js';
import { listSome } from '../text/lists.js';
import { shortPath } from '../text/source-location.js';
import type { FrontEnd, News } from './front-end.js';
import { Keyboard } from './keyboard.js';
import type { WatchSession } from './session.js';

interface Shortcut {
  readonly keys: readonly string[];
  readonly meaning: string;
  readonly act: () => void;
}

function nameFiles(label: string, files: readonly string[]): string {
  return files.length > 0 ? `${label}: ${printable(listSome(files.map(shortPath), 3))}. ` : '';
}

/** Shows each run as a plain run is shown, and takes keys. */
export class TerminalFrontEnd implements FrontEnd {
  readonly #colours = terminalColours();
  readonly #keyboard: Keyboard;
  readonly #shortcuts: readonly Shortcut[] = [
    { keys: ['a'], meaning: 'run all tests, and drop the filters', act: () => this.session.runAll() },
    { keys: ['f'], meaning: 'run the tests that have failed', act: () => this.session.runFailed() },
    { keys: ['r', 'enter'], meaning: 'repeat the last run', act: () => this.session.runAgain() },
    {
      keys: ['u'],
      meaning: 'run the tests that have failed, and update their snapshots',
      act: () => this.session.runFailed({ updateSnapshots: true }),
    },
    { keys: ['p'], meaning: "filter by a part of the file's path", act: () => this.#askForFiles() },
    { keys: ['t'], meaning: "filter by the test's name, as -k does", act: () => this.#askForKeywords() },
    { keys: ['c'], meaning: 'cancel the run', act: () => this.session.stop() },
    { keys: ['h', '?'], meaning: 'show these keys', act: () => this.#showHelp() },
    { keys: ['q'], meaning: 'quit', act: () => this.session.quit() },
  ];
  /** There is one while a run is being shown. */
  #reporter: TerminalReporter | undefined;
  #keysHaveEnded = false;
  /** A listing in between is no reason to say so again. */
  #saidIdle = false;

  constructor(
    private readonly session: WatchSession,
    private readonly line: CommandLine,
  ) {
    this.#keyboard = new Keyboard({ onKey: (key) => this.#onKey(key), onEnd: () => this.#onKeysEnd() });
  }

  onEvent(event: RunEvent, record: RunRecord): void {
    this.#reporter?.onEvent(event, record);
    if (event.type === 'run-end') this.#reporter = undefined;
    if (event.type === 'hold') this.#releaseIfAlone();
  }

  onNews(news: News): void {
    const { yellow } = this.#colours;
    switch (news.type) {
      case 'run':
        return this.#beginRun(news);
      case 'cancelled':
        if (this.#reporter) this.#say(yellow(`Cancelled, because ${printable(news.reason)}.`));
        this.#reporter?.abandon();
        this.#reporter = undefined;
        return;
      case 'waiting':
        this.#saidIdle = false;
        return this.#say(`Waiting for ${news.build.name} (pid ${news.build.pid}) to end. Press Enter to run now.`);
      case 'idle':
        return this.#sayIdle();
      case 'notice':
        return this.#say(yellow(printable(news.message)));
      default:
    }
  }

  close(): void {
    this.#reporter?.abandon();
    this.#keyboard.close();
  }

  #beginRun({ number, cause, plan }: Extract<News, { type: 'run' }>): void {
    if (plan.assignment.mode !== 'run') return;
    const { bold, dim } = this.#colours;
    const { files, keywords } = this.session.filter;
    const notes = [cause, files && `files with '${files}'`, keywords && `tests with '${keywords}'`].filter(Boolean);
    this.#say(`\n${bold(`Run ${number}`)} ${dim(printable(`(${notes.join('; ')})`))}`);
    const parallel = plan.parallel > 1 && plan.jobs.length > 1;
    const { verbose = false, durations } = this.line;
    this.#reporter = new TerminalReporter(process.stdout, { verbose, parallel, durations });
    this.#saidIdle = false;
  }

  #sayIdle(): void {
    if (this.#saidIdle) return;
    this.#saidIdle = true;
    const { red, yellow, dim } = this.#colours;
    const { failed, unfinished } = this.session.results;
    const verdict =
      red(nameFiles('Failing', [...failed.keys()])) + yellow(nameFiles('Unfinished', [...unfinished.keys()]));
    this.#say(`\n${verdict}Waiting for changes. ${dim('Press h for help, q to quit.')}`);
  }

  #say(text: string): void {
    this.#keyboard.hidePrompt();
    if (this.#reporter) this.#reporter.say(`${text}\n`);
    else process.stdout.write(`${text}\n`);
    if (!this.#reporter) this.#keyboard.showPrompt();
  }

  #onKey(key: string): void {
    if (key === 'enter' && this.session.current?.held) return this.session.release();
    // Enter is pressed to make room in a terminal, which is no reason to give up a run.
    if (key === 'enter' && this.session.current) return;
    this.#shortcuts.find(({ keys }) => keys.includes(key))?.act();
  }

  #onKeysEnd(): void {
    this.#keysHaveEnded = true;
    this.#releaseIfAlone();
  }

  #releaseIfAlone(): void {
    if (this.#keysHaveEnded && !this.line.ui) this.session.release();
  }

  #showHelp(): void {
    const { bold } = this.#colours;
    const rows = this.#shortcuts.map(({ keys, meaning }) => `  ${bold(keys.join(', ').padEnd(9))} ${meaning}`);
    this.#say(['', ...rows].join('\n'));
  }

  #askForFiles(): void {
    this.session.stop();
    this.#keyboard.ask("A part of the file's path, or nothing for all:", '', (files) => {
      if (files !== undefined) this.session.runFiltered({ files });
    });
  }

  #askForKeywords(typed = ''): void {
    this.session.stop();
    this.#keyboard.ask("Words of the test's name, or nothing for all:", typed, (keywords) => {
      if (keywords === undefined) return;
      try {
        parseExpression(keywords);
      } catch (error) {
        this.#say(this.#colours.red(printable((error as Error).message)));
        return this.#askForKeywords(keywords);
      }
      this.session.runFiltered({ keywords });
    });
  }
}

import type { ChalkInstance } from 'chalk';
import type { Mode, RunEvent } from '../protocol/events.js';
import type { DeclaredArgument, PlanNode } from '../protocol/inspection.js';
import { caseId } from '../protocol/results.js';
import { formatCommand } from '../text/shell-words.js';
import { shorten } from '../text/shorten.js';
import { shortPath } from '../text/source-location.js';
import { printable } from './failure-text.js';
import type { JobRecord, Reporter, RunRecord } from './run-record.js';
import { formatResult, terminalColours } from './terminal.js';

/** The version of the `--json` format. Fields may be added without changing it. */
const JSON_VERSION = 1;

interface ProcessDetails {
  readonly cmd?: readonly string[];
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly unsetEnv?: readonly string[];
  readonly parameters?: Readonly<Record<string, string>>;
}

function oneLine(text: string): string {
  return printable(text).replaceAll('\n', '\\n');
}

function describeArgument(argument: DeclaredArgument, { dim }: ChalkInstance): string[] {
  const { name, description, defaultValue, choices, conditional } = argument;
  const notes = [defaultValue === undefined ? 'required' : `default: '${defaultValue}'`];
  if (conditional) notes.push('under a condition');
  const lines = [`  ${name}${notes.map((note) => dim(`  (${note})`)).join('')}`];
  if (description) lines.push(`      ${description.trim().replace(/\n\s*/g, '\n      ')}`);
  if (choices) lines.push(`      One of: ${choices.join(', ')}`);
  return lines;
}

function argumentLines(declared: readonly DeclaredArgument[], colours: ChalkInstance): string[] {
  if (declared.length === 0) return ['  No arguments.'];
  return declared.flatMap((argument) => describeArgument(argument, colours));
}

function detailLines({ details = {}, unresolved }: PlanNode): string[] {
  const { cmd, cwd, env = {}, unsetEnv = [], parameters = {} } = details as ProcessDetails;
  const lines: string[] = [];
  if (cmd) lines.push(`$ ${formatCommand(cmd)}`);
  if (cwd && cwd !== process.cwd()) lines.push(`in ${cwd}`);
  for (const [name, value] of Object.entries(env)) lines.push(`env ${name}=${formatCommand([value])}`);
  if (unsetEnv.length > 5) lines.push(`env without ${unsetEnv.length} variables`);
  else if (unsetEnv.length > 0) lines.push(`env without ${unsetEnv.join(', ')}`);
  for (const [name, value] of Object.entries(parameters)) lines.push(`parameter ${name} = ${shorten(value, 200)}`);
  if (unresolved) lines.push(`not known beforehand: ${unresolved.split('\n')[0]}`);
  return lines;
}

function titleOf({ action, summary, condition, after }: PlanNode, { dim }: ChalkInstance): string {
  let title = `${action} ${oneLine(summary)}`.trim();
  if (condition) title += `  [${condition.text}: ${condition.holds ? 'yes' : 'no, skipped'}]`;
  if (after) title += `  [after ${after.join(', ')}]`;
  return condition?.holds === false ? dim(title) : title;
}

function treeLines(nodes: readonly PlanNode[], colours: ChalkInstance): string[] {
  return nodes.flatMap((node, index) => {
    const isLast = index === nodes.length - 1;
    const [branch, trunk] = isLast ? ['└─', '  '] : ['├─', '│ '];
    const details = detailLines(node).map((line) => colours.dim(oneLine(line)));
    const below = [...details, ...treeLines(node.children, colours)];
    return [`${branch} ${titleOf(node, colours)}`, ...below.map((line) => `${trunk} ${line}`)];
  });
}

/**
 * Prints what `--list`, `--show-args` and `--print-launch` ask for. Errors go to stderr, so stdout stays fit
 * for tools.
 */
export class ListingReporter implements Reporter {
  readonly #colours = terminalColours();

  constructor(
    private readonly mode: Exclude<Mode, 'run'>,
    private readonly json: boolean,
  ) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    switch (event.type) {
      case 'case-end':
        process.stderr.write(formatResult(event.result, this.#colours));
        break;
      case 'output':
        process.stderr.write(event.text);
        break;
      case 'warning':
      case 'run-warning':
      case 'run-error':
        process.stderr.write(`${printable(event.message)}\n`);
        break;
      case 'run-end':
        process.stdout.write(this.#format(record));
        break;
    }
  }

  #format({ jobs }: RunRecord): string {
    if (this.json) {
      const files = jobs.map((job) => this.#toJson(job));
      return `${JSON.stringify({ version: JSON_VERSION, files }, undefined, 2)}\n`;
    }
    const lines = jobs.flatMap((job) => this.#toLines(job));
    return lines.map((line) => `${line}\n`).join('');
  }

  #toJson({ job, cases, inspections }: JobRecord): object {
    if (this.mode === 'list') {
      return {
        file: job.file,
        tests: cases.map(({ suite, name, tags, location }) => ({ suite, name, tags, line: location?.line })),
      };
    }
    return {
      file: job.file,
      launches: inspections.map(({ actions, ...rest }) => (this.mode === 'print-launch' ? { ...rest, actions } : rest)),
    };
  }

  #toLines({ job, cases, inspections }: JobRecord): string[] {
    const file = shortPath(job.file);
    if (this.mode === 'list') return cases.map((info) => printable(`${file}::${caseId(info)}`));
    const colours = this.#colours;
    return inspections.flatMap((inspection) => {
      const heading = inspections.length > 1 ? `${file}: ${inspection.launch}` : file;
      const body =
        this.mode === 'show-args'
          ? argumentLines(inspection.arguments, colours)
          : treeLines(inspection.actions, colours);
      return [colours.bold(heading), ...body];
    });
  }
}

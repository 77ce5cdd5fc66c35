import type { ChalkInstance } from 'chalk';
import type { Mode, RunEvent } from '../protocol/events.js';
import type { DeclaredArgument, PlanNode } from '../protocol/inspection.js';
import { caseId } from '../protocol/results.js';
import { formatCommand } from '../text/shell-words.js';
import { shortPath } from '../text/source-location.js';
import { printable } from './failure-text.js';
import type { JobRecord, Reporter, RunRecord } from './run-record.js';
import { formatResult, terminalColours } from './terminal.js';

/** The version of the `--json` format. Fields may be added without changing it. */
const JSON_VERSION = 1;

function argumentLines(declared: readonly DeclaredArgument[], { dim }: ChalkInstance): string[] {
  if (declared.length === 0) return ['  No arguments.'];
  return declared.flatMap(({ name, description, defaultValue, choices, conditional }) => [
    `  ${name}${dim(defaultValue === undefined ? '  (required)' : `  (default: '${defaultValue}')`)}${conditional ? dim('  (under a condition)') : ''}`,
    ...(description ? [`      ${description.trim().replace(/\n\s*/g, '\n      ')}`] : []),
    ...(choices ? [`      One of: ${choices.join(', ')}`] : []),
  ]);
}

function detailLines({ details = {}, unresolved }: PlanNode): string[] {
  const {
    cmd,
    cwd,
    env = {},
    unsetEnv = [],
    parameters = {},
  } = details as { cmd?: string[]; cwd?: string; env?: object; unsetEnv?: string[]; parameters?: object };
  return [
    ...(cmd ? [`$ ${formatCommand(cmd)}`] : []),
    ...(cwd && cwd !== process.cwd() ? [`in ${cwd}`] : []),
    ...Object.entries(env).map(([name, value]) => `env ${name}=${formatCommand([value])}`),
    ...(unsetEnv.length > 0
      ? [`env without ${unsetEnv.length > 5 ? `${unsetEnv.length} variables` : unsetEnv.join(', ')}`]
      : []),
    ...Object.entries(parameters).map(
      ([name, value]) => `parameter ${name} = ${value.length > 200 ? `${value.slice(0, 200)}…` : value}`,
    ),
    ...(unresolved ? [`not known beforehand: ${unresolved.split('\n')[0]}`] : []),
  ];
}

function treeLines(nodes: readonly PlanNode[], colours: ChalkInstance): string[] {
  return nodes.flatMap((node, index) => {
    const last = index === nodes.length - 1;
    const { condition, after } = node;
    const notes = [
      condition && `${condition.text}: ${condition.holds ? 'yes' : 'no, skipped'}`,
      after && `after ${after.join(', ')}`,
    ].filter(Boolean);
    const title =
      `${node.action} ${printable(node.summary).replaceAll('\n', '\\n')}`.trim() +
      notes.map((note) => `  [${note}]`).join('');
    const below = [
      ...detailLines(node).map((line) => colours.dim(printable(line).replaceAll('\n', '\\n'))),
      ...treeLines(node.children, colours),
    ];
    return [
      `${last ? '└─' : '├─'} ${condition?.holds === false ? colours.dim(title) : title}`,
      ...below.map((line) => `${last ? ' ' : '│'}  ${line}`),
    ];
  });
}

/** Prints what `--list`, `--show-args` and `--print-launch` ask for. Errors go to stderr, so stdout stays fit for tools. */
export class ListingReporter implements Reporter {
  readonly #colours = terminalColours();

  constructor(
    private readonly mode: Exclude<Mode, 'run'>,
    private readonly json: boolean,
  ) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    if (event.type === 'case-end') process.stderr.write(formatResult(event.result, this.#colours));
    else if (event.type === 'output') process.stderr.write(event.text);
    else if (event.type === 'warning' || event.type === 'run-warning' || event.type === 'run-error') {
      process.stderr.write(`${printable(event.message)}\n`);
    } else if (event.type === 'run-end') {
      const lines = this.json
        ? [JSON.stringify({ version: JSON_VERSION, files: record.jobs.map((job) => this.#toJson(job)) }, undefined, 2)]
        : record.jobs.flatMap((job) => this.#toLines(job));
      process.stdout.write(lines.map((line) => `${line}\n`).join(''));
    }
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
    return inspections.flatMap((inspection) => [
      this.#colours.bold(inspections.length > 1 ? `${file}: ${inspection.launch}` : file),
      ...(this.mode === 'show-args'
        ? argumentLines(inspection.arguments, this.#colours)
        : treeLines(inspection.actions, this.#colours)),
    ]);
  }
}

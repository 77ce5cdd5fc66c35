import type { Child } from '../../process/child.js';
import { describeEnding } from '../../process/ending.js';
import { LaunchError } from '../input/errors.js';
import { checkOptions, listOf } from '../input/options.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { checkText, describeCall, performEach, Substitution, TEXT } from '../model/substitution.js';
import { startTool } from './tool.js';

// One line of JSON in, one out. What an expression prints goes to stderr, out of the replies' way.
const EVALUATOR = `
import importlib, json, os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_DFL)
replies, sys.stdout = sys.stdout, sys.stderr
for line in sys.stdin.buffer:
    request = json.loads(line)
    try:
        if request['environment'] != os.environ:
            os.environ.clear()
            os.environ.update(request['environment'])
        names = {}
        for module in map(importlib.import_module, request['modules']):
            if module.__name__ == 'math':
                names.update(vars(module))
            names[module.__name__] = module
        reply = {'value': str(eval(request['expression'], {}, names))}
    except BaseException as error:
        reply = {'error': f'{type(error).__name__}: {error}'}
    print(json.dumps(reply), file=replies, flush=True)
`;

type Reply = { readonly value: string } | { readonly error: string };

/** A launch's one Python interpreter, started for its first expression. */
class Interpreter {
  #child: Promise<Child> | undefined;
  readonly #waiting: ((reply: Reply) => void)[] = [];
  readonly #output = { stdout: '', stderr: '' };

  async evaluate(expression: string, modules: readonly string[], context: LaunchContext): Promise<Reply> {
    this.#child ??= startTool(context, ['python3', '-c', EVALUATOR], (stream, bytes) => this.#receive(stream, bytes));
    const child = await this.#child;
    const reply = new Promise<Reply>((resolve) => this.#waiting.push(resolve));
    // If the write fails, Python has ended, and that is what gets reported.
    child.write(`${JSON.stringify({ expression, modules, environment: context.environment })}\n`).catch(() => {});
    const death = child.exited.then((ending) => ({
      error: `python3 ${describeEnding(ending)}\n${this.#output.stderr}`.trim(),
    }));
    return Promise.race([reply, death]);
  }

  #receive(stream: 'stdout' | 'stderr', bytes: Buffer): void {
    this.#output[stream] += bytes.toString();
    const lines = this.#output.stdout.split('\n');
    this.#output.stdout = lines.pop()!;
    for (const line of lines) if (line.startsWith('{"')) this.#waiting.shift()?.(JSON.parse(line) as Reply);
  }
}

const newInterpreter = (): Interpreter => new Interpreter();

/** The value of a Python expression, from `python3`. `pythonModules` are imported first; by default, `math`. */
export class PythonExpression extends Substitution {
  readonly #expression: Substitutable;
  readonly #modules: readonly Substitutable[];

  constructor(expression: Substitutable, options: { readonly pythonModules?: readonly Substitutable[] } = {}) {
    super();
    this.#expression = checkText(this, 'the expression', expression);
    const { pythonModules = ['math'] } = checkOptions('PythonExpression', options, { pythonModules: listOf(TEXT) });
    this.#modules = pythonModules;
  }

  async perform(context: LaunchContext): Promise<string> {
    const expression = await context.perform(this.#expression);
    const modules = await performEach(this.#modules, context);
    const reply = await context.launch.resource(newInterpreter).evaluate(expression, modules, context);
    if ('value' in reply) return reply.value;
    const hint = reply.error.startsWith('NameError') ? '\nIf that name is meant as text, put quotes around it.' : '';
    throw new LaunchError(`The Python expression \`${expression}\` failed: ${reply.error}${hint}`);
  }

  override describe(): string {
    return describeCall('eval', this.#expression);
  }
}

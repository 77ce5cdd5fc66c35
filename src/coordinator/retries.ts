import { caseId, isFailure, type CaseResult, type Failure } from '../protocol/results.js';

interface RetrySink {
  final(result: CaseResult): void;
  retrying(result: CaseResult): void;
}

function hasVerdict(result: CaseResult): boolean {
  return result.status === 'passed' || isFailure(result);
}

function isRetriable(result: CaseResult): boolean {
  if (result.launch === undefined) return false;
  return isFailure(result) ? !result.usage : result.status === 'not-run';
}

/**
 * Decides which of a file's results are final. A retry repeats a whole launch, since its tests may build on
 * one another, and a case that had passed takes its result from the retry only if that is a failure.
 */
export class Retries {
  readonly #settled = new Set<string>();
  readonly #failures = new Map<string, Failure[]>();
  /** Results that wait for the next attempt, and those of the previous attempt that this one has yet to replace. */
  #held = new Map<string, CaseResult>();
  #previous = new Map<string, CaseResult>();

  constructor(
    private retriesLeft: number,
    private readonly sink: RetrySink,
  ) {}

  get isLastAttempt(): boolean {
    return this.retriesLeft === 0;
  }

  receive(given: CaseResult): void {
    const id = caseId(given);
    const before = this.#previous.get(id);
    this.#previous.delete(id);
    if (this.#settled.has(id) && !isFailure(given)) return;
    this.#settled.delete(id);
    // A test that failed is not excused by a retry in which it did not run.
    const result = before && isFailure(before) && !hasVerdict(given) ? before : given;
    if (this.isLastAttempt || !isRetriable(result)) return this.#settle(result);
    this.#held.set(id, result);
    if (result === given && isFailure(result)) {
      this.#failures.set(id, [...(this.#failures.get(id) ?? []), ...result.failures]);
      this.sink.retrying(result);
    }
  }

  /** Ends an attempt. Gives the launches to repeat: none if the results are final. */
  next(mayRetry: boolean, launchesCompleted: ReadonlySet<string>): string[] {
    for (const result of [...this.#previous.values()]) {
      const wentWell = result.onlyOnFailure && launchesCompleted.has(result.launch!);
      this.receive(wentWell ? { ...result, status: 'passed' } : result);
    }
    const held = [...this.#held.values()];
    this.#previous = this.#held;
    this.#held = new Map();
    if (mayRetry && held.some(isFailure)) {
      this.retriesLeft--;
      return [...new Set(held.map(({ launch }) => launch!))];
    }
    for (const result of held) this.#settle(result);
    return [];
  }

  #settle(result: CaseResult): void {
    const id = caseId(result);
    const failures = this.#failures.get(id);
    if (!isFailure(result)) this.#settled.add(id);
    const isFlaky = result.status === 'passed' && failures !== undefined;
    this.sink.final(isFlaky ? { ...result, status: 'flaky', failures } : result);
  }
}

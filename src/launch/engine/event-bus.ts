import { LaunchError } from '../input/errors.js';
import type { Entity, Handler, Later, LaunchEvent, LaunchView, Nested } from '../model/contract.js';
import type { EngineContext } from './execution.js';
import type { Executor } from './executor.js';

interface Registration {
  readonly handler: Handler;
  /** A handler runs in the scope where it was registered. */
  readonly context: EngineContext;
}

/** Output that waits for its handlers is in memory, so there is a limit to it, in characters. */
const LONGEST_BACKLOG = 32 * 1024 * 1024;
const EVENT_OVERHEAD = 512;

/** The registered event handlers of a launch. */
export class EventBus {
  #registrations: readonly Registration[] = [];
  #backlog = 0;

  constructor(
    private readonly launch: LaunchView,
    private readonly executor: Executor,
  ) {}

  /** As in ROS, the handler that was registered last is called first. */
  register(handler: Handler, context: EngineContext): void {
    this.#registrations = [{ handler, context }, ...this.#registrations];
    handler.registered(context);
  }

  unregister(handler: Handler): void {
    this.#registrations = this.#registrations.filter((each) => each.handler !== handler);
  }

  /** False when an event of this name is sure to go unhandled, so that it need not be made. */
  mayHandle(name: string): boolean {
    return !this.executor.idle || this.#registrations.some(({ handler }) => handler.listensTo(name));
  }

  /** What the handlers may yet execute. */
  reactions(): (Nested<Entity> | Later<Entity>)[] {
    return this.#registrations.flatMap(({ handler }) => handler.reactions());
  }

  emit(event: LaunchEvent, context: EngineContext): void {
    if (this.launch.host.mode !== 'run' || !this.mayHandle(event.name)) return;
    const size = event.name === 'process-io' ? String(event.text).length + EVENT_OVERHEAD : 0;
    if (this.#backlog + size > LONGEST_BACKLOG) return this.#overflow(event);
    this.#backlog += size;
    this.executor.enqueue(context, () => this.#dispatch(event).finally(() => (this.#backlog -= size)));
  }

  #overflow({ processName }: LaunchEvent): void {
    const { launch } = this;
    if (launch.signal.aborted || !this.#registrations.some(({ handler }) => handler.listensTo('process-io'))) return;
    const message =
      `The handlers cannot keep up with the output of ${String(processName)}. ` +
      "Make OnProcessIO's functions return sooner, or use a ready condition or a wait.";
    launch.fail(new LaunchError(message, { location: this.executor.current?.action?.location }));
  }

  async #dispatch(event: LaunchEvent): Promise<void> {
    if (event.name === 'process-io' && this.launch.failed) return;
    for (const registration of this.#registrations) {
      const { handler } = registration;
      if (!handler.listensTo(event.name) || !this.#registrations.includes(registration)) continue;
      const context = registration.context.with({ locals: { event } });
      try {
        if (!handler.matches(event, context)) continue;
        if (handler.handleOnce) this.#registrations = this.#registrations.filter((each) => each !== registration);
        this.executor.current = context.execution;
        await context.visit(await handler.reactTo(event, context));
      } catch (error) {
        this.executor.fail(error, context.execution);
      }
    }
  }
}

import { element, ran, verdictOf } from './elements.js';
import { patch } from './patch.js';
import type { Actions, Scene } from './scene.js';

/** A pointer that moves less far than this has clicked. */
const DRAG_PIXELS = 6;

/** Lies over all the tracks of an area. It shades the chosen test, draws the cursor, and zooms on a drag. */
export class TimeOverlay {
  readonly root: HTMLElement;
  readonly #marks = element('div', '');
  readonly #brush = element('div', 'brush');
  #scene: Scene | undefined;

  constructor(
    area: HTMLElement,
    private readonly actions: Actions,
  ) {
    this.root = element('div', 'overlay', this.#marks, this.#brush);
    this.#brush.hidden = true;
    area.addEventListener('pointerdown', (event) => {
      if (event.button === 0 && (event.target as Element).closest('.track')) this.#follow(event.clientX);
    });
  }

  render(scene: Scene): void {
    this.#scene = scene;
    const { axis, test, cursor } = scene;
    patch(this.#marks, [
      test &&
        ran(test) &&
        axis.place(element('div', `span ${verdictOf(test)}`), test.start, test.start + test.duration),
      cursor !== undefined && axis.place(element('div', 'cursor'), cursor),
    ]);
  }

  #follow(startX: number): void {
    const rangeTo = (x: number): [number, number] | undefined => {
      if (Math.abs(x - startX) < DRAG_PIXELS) return undefined;
      const timeAt = (each: number): number => this.#scene!.axis.timeAt(each, this.root);
      return [timeAt(Math.min(x, startX)), timeAt(Math.max(x, startX))];
    };
    const dragging = new AbortController();
    const { signal } = dragging;
    signal.addEventListener('abort', () => (this.#brush.hidden = true));
    const onMove = ({ clientX }: PointerEvent): void => {
      const range = rangeTo(clientX);
      if (range) this.#scene!.axis.place(this.#brush, ...range);
    };
    const onRelease = ({ clientX }: PointerEvent): void => {
      const range = rangeTo(clientX);
      dragging.abort();
      if (!range) return;
      swallowClick();
      this.actions.zoom(range);
    };
    addEventListener('pointermove', onMove, { signal });
    addEventListener('pointerup', onRelease, { signal });
    addEventListener('pointercancel', () => dragging.abort(), { signal });
  }
}

/** The browser follows the end of a drag with a click, which would choose whatever lies there. */
function swallowClick(): void {
  const swallow = (event: Event): void => event.stopPropagation();
  addEventListener('click', swallow, { capture: true, once: true });
  setTimeout(() => removeEventListener('click', swallow, { capture: true }));
}

import { element, withTooltip, type Child } from './elements.js';

const MOST_TICKS = 8;
const SHORTEST_SECONDS = 0.001;

/** The stretch of a launch that is in sight, from the left of every track to its right. */
export class TimeAxis {
  readonly to: number;

  constructor(
    readonly from: number,
    to: number,
    readonly isZoomed = false,
  ) {
    this.to = Math.max(to, from + SHORTEST_SECONDS);
  }

  get ticks(): number[] {
    const length = this.to - this.from;
    const magnitude = 10 ** Math.floor(Math.log10(length / MOST_TICKS));
    const step = [1, 2, 5, 10].map((factor) => magnitude * factor).find((each) => length / each <= MOST_TICKS)!;
    const first = Math.ceil(this.from / step);
    const count = Math.ceil(this.to / step) - first;
    return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toFixed(6)));
  }

  /** Whether any of a moment or a stretch is in sight. */
  shows(from: number, to = from): boolean {
    return !this.isZoomed || (to >= this.from && from <= this.to);
  }

  /** From 0 at the left to 1 at the right. */
  fractionOf(time: number): number {
    return Math.min(Math.max((time - this.from) / (this.to - this.from), 0), 1);
  }

  /** The time at a horizontal position in a track. */
  timeAt(clientX: number, track: Element): number {
    const { left, width } = track.getBoundingClientRect();
    return this.from + Math.min(Math.max((clientX - left) / width, 0), 1) * (this.to - this.from);
  }

  /** Puts something at a moment or over a stretch of its track. */
  place<T extends HTMLElement>(item: T, from: number, to?: number): T {
    item.hidden = !this.shows(from, to);
    item.style.left = `${100 * this.fractionOf(from)}%`;
    if (to !== undefined) item.style.width = `${100 * (this.fractionOf(to) - this.fractionOf(from))}%`;
    return item;
  }
}

/** A row of the timeline: a name, a track on the time axis, and a remark. */
export function lane(className: string, label: HTMLElement, track: HTMLElement, remark = '', bad = false): HTMLElement {
  const fate = remark && withTooltip(element('span', `fate ${bad ? 'bad' : ''}`, remark), remark);
  return element('div', `lane ${className}`, label, track, fate);
}

/** `onClick` gets the time of a click on anything but a button. */
export function track(axis: TimeAxis, onClick: (time: number) => void, items: readonly Child[]): HTMLElement {
  const made = element('div', 'track', items);
  made.onclick = ({ target, currentTarget, clientX }) => {
    if (!(target as Element).closest('button')) onClick(axis.timeAt(clientX, currentTarget as Element));
  };
  return made;
}

export function tickLane(axis: TimeAxis, onClick: (time: number) => void): HTMLElement {
  const ticks = axis.ticks.map((time) => axis.place(element('span', 'tick', `${time} s`), time));
  return lane('ticks', element('span', 'label'), track(axis, onClick, ticks));
}

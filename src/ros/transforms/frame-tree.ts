import { fromStamp, toStamp } from '../messages/time.js';
import { compose, dot, IDENTITY, invert, tidy, type Transform, type TransformStamped } from './geometry.js';
import { Link } from './link.js';

/** How far the square of a rotation's length may be from 1, as in tf2. */
const ROTATION_TOLERANCE = 0.01;

/** Why a lookup has no answer yet. */
export type Gap =
  | { readonly kind: 'unknown'; readonly frame: string }
  | { readonly kind: 'apart'; readonly roots: readonly [target: string, source: string] }
  | { readonly kind: 'loop'; readonly frame: string }
  /** With no time asked for, the link that ended first sets the time, and is the `stalest`. */
  | { readonly kind: 'uncovered'; readonly time: bigint; readonly links: readonly Link[]; readonly stalest?: Link };

/** The links from each of two frames up to the frame where they meet. */
interface Route {
  readonly kind: 'route';
  readonly fromTarget: readonly Link[];
  readonly fromSource: readonly Link[];
}

/** As tf2 does, this takes `/map` for `map`. */
export const frameName = (name: string): string => name.replace(/^\//, '');

/** Why tf2 would ignore a transform, if it would. It follows "it". */
export function faultOf({ header, child_frame_id: child, transform }: TransformStamped): string | undefined {
  const { translation, rotation } = transform;
  if (frameName(header.frame_id) === '') return 'has no header.frame_id';
  if (frameName(child) === '') return 'has no child_frame_id';
  if (frameName(child) === frameName(header.frame_id)) return 'makes a frame its own parent';
  if ([translation, rotation].flatMap(Object.values).some(Number.isNaN)) return 'holds a NaN';
  const square = dot(rotation, rotation);
  if (Math.abs(square - 1) < ROTATION_TOLERANCE) return undefined;
  return `has a rotation of length ${Number(Math.sqrt(square).toPrecision(4))}, not 1`;
}

/** The frames that have been heard of, and the lookups between them, by the rules of tf2. */
export class FrameTree {
  /** By child. */
  readonly links = new Map<string, Link>();
  /** The latest fault of each child's ignored transforms. */
  readonly ignored = new Map<string, string>();
  readonly #frames = new Set<string>();

  get frames(): ReadonlySet<string> {
    return this.#frames;
  }

  add(stamped: TransformStamped, isStatic: boolean): void {
    const child = frameName(stamped.child_frame_id);
    const fault = faultOf(stamped);
    if (fault) {
      this.ignored.set(child, fault);
      return;
    }
    const parent = frameName(stamped.header.frame_id);
    const sample = { time: fromStamp(stamped.header.stamp), parent, transform: stamped.transform };
    const link = this.links.get(child);
    if (link?.isStatic === isStatic) link.add(sample);
    else this.links.set(child, new Link(child, isStatic, sample));
    this.#frames.add(child).add(parent);
  }

  /** For when the clock has been set back. */
  forgetMoving(): void {
    for (const [child, { isStatic }] of this.links) if (!isStatic) this.links.delete(child);
  }

  /** Without a time, or with 0, it is at the latest time that all the links on the way have reached. */
  lookUp(target: string, source: string, time = 0n): TransformStamped | Gap {
    const unknown = [target, source].find((frame) => !this.#frames.has(frame));
    if (unknown !== undefined && target !== source) return { kind: 'unknown', frame: unknown };
    const when = time === 0n ? this.#latestCommonTime(target, source) : time;
    const route = this.#route(target, source, when === 0n ? undefined : when);
    if (route.kind !== 'route') return route;
    const links = [...route.fromTarget, ...route.fromSource];
    const uncovered = links.filter((link) => !link.covers(when));
    if (uncovered.length > 0) {
      const stalest = links.find(({ isStatic, latest }) => time === 0n && !isStatic && latest === when);
      return { kind: 'uncovered', time: when, links: uncovered, stalest };
    }

    const upwards = (links: readonly Link[]): Transform =>
      links.reduce((inner, link) => compose(link.at(when), inner), IDENTITY);
    const transform = tidy(compose(invert(upwards(route.fromTarget)), upwards(route.fromSource)));
    return { header: { stamp: toStamp(when), frame_id: target }, child_frame_id: source, transform };
  }

  #latestCommonTime(target: string, source: string): bigint {
    const route = this.#route(target, source);
    const onRoute = route.kind === 'route' ? [...route.fromTarget, ...route.fromSource] : [];
    const links = target === source ? [this.links.get(target) ?? []].flat() : onRoute;
    const times = links.filter(({ isStatic }) => !isStatic).map(({ latest }) => latest);
    return times.reduce((a, b) => (b < a ? b : a), times[0] ?? 0n);
  }

  #route(target: string, source: string, time?: bigint): Route | Gap {
    const aboveTarget = this.#ancestry(target, time);
    const aboveSource = this.#ancestry(source, time);
    const meeting = aboveSource.find((frame) => aboveTarget.includes(frame));
    if (meeting !== undefined) {
      const linksBelow = (frames: string[]): Link[] =>
        frames.slice(0, frames.indexOf(meeting)).map((frame) => this.links.get(frame)!);
      return { kind: 'route', fromTarget: linksBelow(aboveTarget), fromSource: linksBelow(aboveSource) };
    }
    const roots = [aboveTarget.at(-1)!, aboveSource.at(-1)!] as const;
    const looping = roots.find((frame) => this.links.has(frame));
    return looping === undefined ? { kind: 'apart', roots } : { kind: 'loop', frame: looping };
  }

  /** A frame and those above it, up to the root, or to where they begin to repeat. */
  #ancestry(frame: string, time: bigint | undefined): string[] {
    const frames = new Set([frame]);
    for (const each of frames) {
      const parent = this.links.get(each)?.parentAt(time);
      if (parent !== undefined) frames.add(parent);
    }
    return [...frames];
  }
}

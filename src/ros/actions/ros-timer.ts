import { TimerAction } from '../../launch/actions/timer-action.js';

/** A `TimerAction` that follows `/clock` after `SetUseSimTime(true)`. */
export class ROSTimer extends TimerAction {}

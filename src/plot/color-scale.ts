import { either, listOf, nullable, oneOf, Rule } from '#core/options.js';
import { ValueAxis } from './axes.js';
import { MISSING, MUTED } from './colors.js';
import type { Rgb } from './png.js';
import { finiteRange, Scale } from './scale.js';
import { element, type Box, type Markup } from './svg.js';

/** A built-in scale, or two or more colours as `#rrggbb`, from low to high. */
export type HeatmapColors = 'sequential' | 'diverging' | readonly string[];

const STOPS = {
  sequential: ['#fbf8dc', '#bfe3b4', '#62bdb4', '#2b8ab5', '#28509b', '#151d52'],
  diverging: ['#16437e', '#3f88bf', '#a3cbe2', '#f8f7f5', '#f4b496', '#cf5a45', '#7c1526'],
};

/** An odd number, so that one level is the very middle. The index after them is for NaN. */
const LEVELS = 255;
const BAR_WIDTH = 12;
const BAR_STEPS = 64;

export function heatmapColorsRule(): Rule<HeatmapColors | null> {
  const isHex = (value: unknown): boolean =>
    typeof value === 'string' && /^#[\da-f]{6}$/i.test(value);
  const stops = listOf(new Rule<string>('a colour', isHex)).where(
    "a list of two or more colours as '#rrggbb'",
    ({ length }) => length >= 2,
  );
  return nullable(either(oneOf(['sequential', 'diverging']), stops)).or(null);
}

function toRgb(hex: string): Rgb {
  const channel = (at: number): number => parseInt(hex.slice(at, at + 2), 16);
  return [channel(1), channel(3), channel(5)];
}

function interpolate(stops: readonly Rgb[], fraction: number): Rgb {
  const place = fraction * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  const [from, to] = [stops[below], stops[below + 1]];
  const mix = (i: number): number => Math.round(from[i] + (place - below) * (to[i] - from[i]));
  return [mix(0), mix(1), mix(2)];
}

/** Turns values into colours. */
export class ColorScale {
  readonly scale: Scale;
  readonly palette: readonly Rgb[];

  /** By default, values of both signs get a diverging scale with 0 in the middle. */
  constructor(
    values: Float64Array,
    colors: HeatmapColors | null,
    range: readonly [number, number] | null,
  ) {
    const [least, greatest] = range ?? finiteRange(values);
    const chosen = colors ?? (least < 0 && greatest > 0 ? 'diverging' : 'sequential');
    if (least > greatest) {
      this.scale = new Scale(0, 1);
    } else if (chosen === 'diverging' && !range) {
      const reach = Math.max(-least, greatest);
      this.scale = new Scale(-reach, reach);
    } else {
      this.scale = new Scale(least, greatest);
    }
    const stops = (typeof chosen === 'string' ? STOPS[chosen] : chosen).map(toRgb);
    const levels = Array.from({ length: LEVELS }, (_, i) => interpolate(stops, i / (LEVELS - 1)));
    this.palette = [...levels, toRgb(MISSING)];
  }

  /** The index in the palette for a fraction of the scale. */
  level(fraction: number): number {
    return Number.isNaN(fraction) ? LEVELS : Math.round(fraction * (LEVELS - 1));
  }

  color(level: number): string {
    const digits = this.palette[level].map((channel) => channel.toString(16).padStart(2, '0'));
    return `#${digits.join('')}`;
  }
}

/** The key to a colour scale: an upright bar with an axis on its right. */
export class ColorBar {
  readonly width: number;
  private readonly axis: ValueAxis;

  constructor(
    private readonly colors: ColorScale,
    private readonly height: number,
    title: string,
  ) {
    this.axis = new ValueAxis(colors.scale, 'right', 1.5 * height, title);
    this.width = BAR_WIDTH + this.axis.thickness;
  }

  draw(x: number, y: number): Markup {
    const { colors, height } = this;
    const bar: Box = { x, y, width: BAR_WIDTH, height };
    // Each step is painted over the ones before it, so that no seam shows between them.
    const steps = Array.from({ length: BAR_STEPS }, (_, step) =>
      element('rect', {
        ...bar,
        height: height * (1 - step / BAR_STEPS),
        fill: colors.color(colors.level(step / (BAR_STEPS - 1))),
      }),
    );
    const outline = element('rect', { ...bar, fill: 'none', stroke: MUTED, 'stroke-width': 0.6 });
    return element('g', { class: 'color-bar' }, steps, outline, this.axis.draw(bar, true));
  }
}

import { $, clock, count, element } from './page.js';

const HEIGHT = 150;
const MOST_LABELS = 24;
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** Bars against the tolerance line. Standby tasks are empty outlines. */
export function showLoads({ loads, maxTasks, settings, traffic }) {
  const mean = loads.reduce((sum, load) => sum + load, 0) / loads.length;
  if (!(mean > 0)) {
    $('loads').ariaLabel = 'No load';
    $('loads').replaceChildren(element('p', 'none', 'No load in the last interval.'));
    return;
  }
  const limit = 1 + settings.plan.tolerance;
  const top = 1.08 * Math.max(limit, traffic.imbalance);
  const every = Math.ceil(maxTasks / MOST_LABELS);
  const bars = Array.from({ length: maxTasks }, (_, task) => {
    const bar = task < loads.length ? activeBar(task) : standbyBar(task);
    bar.append(element('span', '', task % every === 0 ? String(task) : ''));
    return bar;
  });
  const line = element('div', 'limit', `tolerance\n${limit.toFixed(2)}`);
  line.style.bottom = `${(100 * limit) / top}%`;
  $('loads').style.setProperty('--tasks', maxTasks);
  $('loads').ariaLabel = `Load per task, as a multiple of the mean: ${loads.map((load) => (load / mean).toFixed(2)).join(', ')}`;
  $('loads').replaceChildren(...bars, line);

  function activeBar(task) {
    const ofMean = loads[task] / mean;
    const bar = element('div', ofMean > limit ? 'bar over' : 'bar');
    bar.style.height = `${(100 * ofMean) / top}%`;
    bar.title = `Task ${task}: ${ofMean.toFixed(2)} × the mean`;
    const hottest = traffic.hotKeys.find((hot) => hot.task === task && !hot.parts);
    if (hottest && ofMean > 0) {
      const part = bar.appendChild(element('i', ''));
      part.style.height = `${100 * Math.min(1, (hottest.share * loads.length) / ofMean)}%`;
      bar.title += `, with the key ${hottest.key}`;
    }
    if (ofMean > limit && every === 1) {
      bar.append(element('b', '', ofMean.toFixed(2)));
    }
    return bar;
  }

  function standbyBar(task) {
    const bar = element('div', 'bar standby');
    bar.style.height = '6%';
    bar.title = `Task ${task}: on standby`;
    return bar;
  }
}

/** One figure over time, with a mark for each migration. */
class Timeline {
  #plot;
  #migrations = [];
  #limit = null;

  constructor(figure, least, format) {
    Object.assign(this, { figure, least, format });
  }

  show(samples, migrations, limit) {
    this.#migrations = migrations;
    this.#limit = limit;
    this.#plot ??= this.#create();
    this.#plot.setData([samples.map((at) => at.millis / 1000), samples.map((at) => at[this.figure])]);
  }

  #create() {
    const box = $(this.figure);
    const axis = { stroke: () => colour('soft'), grid: { stroke: () => colour('line'), width: 1 }, ticks: { show: false } };
    const plot = new uPlot({
      width: box.clientWidth,
      height: HEIGHT,
      cursor: { y: false, drag: { x: false } },
      scales: {
        x: { range: (_, first, last) => (last == null ? [null, null] : [Math.min(first, last - 30), last]) },
        y: { range: (_, low, high) => [this.least, this.least + 1.15 * (Math.max(high, this.#limit) - this.least) || this.least + 1] },
      },
      series: [
        { label: 'time', value: (_, seconds) => (seconds == null ? '–' : clock(1000 * seconds)) },
        { label: this.figure, stroke: () => colour('blue'), width: 2, points: { show: false }, value: (_, y) => (y == null ? '–' : this.format(y)) },
      ],
      axes: [
        { ...axis, size: 26, space: 80, grid: { show: false }, values: (_, ticks) => ticks.map((seconds) => clock(1000 * seconds)) },
        { ...axis, size: 62, values: (_, ticks) => ticks.map(this.format) },
      ],
      hooks: { drawAxes: [(drawn) => this.#mark(drawn)] },
    }, [[], []], box);
    new ResizeObserver(() => box.clientWidth && plot.setSize({ width: box.clientWidth, height: HEIGHT })).observe(box);
    return plot;
  }

  #mark(plot) {
    const { ctx, bbox } = plot;
    const pixel = devicePixelRatio;
    ctx.save();
    for (const { startedMillis, abortCause } of this.#migrations) {
      const x = plot.valToPos(startedMillis / 1000, 'x', true);
      if (x >= bbox.left && x <= bbox.left + bbox.width) {
        ctx.fillStyle = colour(abortCause ? 'bad' : 'moved');
        ctx.globalAlpha = 0.25;
        ctx.fillRect(x, bbox.top, pixel, bbox.height);
        ctx.globalAlpha = 1;
        ctx.fillRect(x - pixel, bbox.top, 3 * pixel, 8 * pixel);
      }
    }
    if (this.#limit !== null) {
      const y = plot.valToPos(this.#limit, 'y', true);
      ctx.fillStyle = colour('ink');
      for (let x = bbox.left; x < bbox.left + bbox.width; x += 8 * pixel) {
        ctx.fillRect(x, y, 4 * pixel, pixel);
      }
    }
    ctx.restore();
  }
}

const imbalance = new Timeline('imbalance', 1, (y) => y.toFixed(2));
const throughput = new Timeline('throughput', 0, count);

export function showTimelines({ settings }, samples, migrations) {
  imbalance.show(samples, migrations, 1 + settings.plan.tolerance);
  throughput.show(samples, migrations, null);
}

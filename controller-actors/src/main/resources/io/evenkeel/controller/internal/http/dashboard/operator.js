import { nameOf, verdictOf } from './api.js';
import { showLoads, showTimelines } from './charts.js';
import { $, bytes, clock, count, element, percent, setChildren, setText, showFigures } from './page.js';

const MIGRATIONS_LISTED = 10;

const sum = (numbers) => numbers.reduce((all, next) => all + next, 0);
const millis = (duration) => `${count(duration)} ms`;

export function showOperator(operator) {
  const { assessment, traffic, settings, work } = operator;
  const reported = operator.loads.length > 0;
  const { busy = [], backlog = [], held = [], storeLagMillis = [] } = operator.taskFigures ?? {};
  const standby = operator.maxTasks - operator.tasks;
  $('operator').dataset.state = verdictOf(operator);
  setText($('state'), verdictOf(operator));
  setText($('name'), nameOf(operator));
  setText($('mode'), `${settings.mode} mode, ${settings.plan.algorithm} planner`);
  setText($('why'), assessment.why);
  setText($('doing'), assessment.doing);
  $('phases').hidden = !(work.session && operator.connected);
  for (const step of $('phases').children) {
    step.ariaCurrent = step.dataset.phase === work.session ? 'step' : null;
  }
  showFigures($('figures'), {
    Imbalance: reported ? traffic.imbalance.toFixed(2) : '–',
    'Tuples/s': reported ? count(traffic.throughput) : '–',
    Backlog: backlog.length ? count(sum(backlog)) : '–',
    ...(held.length && { Held: count(sum(held)) }),
    ...(storeLagMillis.length && { 'Store lag': millis(Math.max(...storeLagMillis)) }),
    Tasks: standby ? `${operator.tasks} + ${standby} standby` : String(operator.tasks),
    Keys: count(traffic.keys),
    ...(operator.mergeable && { 'Split keys': count(operator.splitKeys.length) }),
    State: bytes(traffic.stateBytes),
    Table: `${count(operator.tableSize)} / ${count(settings.plan.maxTableSize)}`,
    Migrations: count(operator.commits) + (operator.aborts ? `, ${count(operator.aborts)} aborted` : ''),
  });
  showLoads(operator);
  showRows($('task-figures'), busy.map((share, task) =>
    taskCells(task, share, backlog[task], held[task], storeLagMillis[task])), 'No task has reported.');
  showRows($('hot-keys'), traffic.hotKeys.map(hotKeyCells), 'No key has any load.');
}

export function showPast(operator, samples, migrations, otherwise = 'None to show.') {
  showTimelines(operator, samples, migrations);
  showRows($('migrations'), migrations.slice(0, MIGRATIONS_LISTED).map(migrationCells), otherwise);
}

function taskCells(task, busy, backlog, held, lag) {
  const figure = (value, format) => element('td', 'n', value === undefined ? '–' : format(value));
  const meter = element('i', '');
  meter.style.width = `${Math.round(100 * busy)}%`;
  return [
    element('td', '', String(task)),
    element('td', 'meter', element('div', '', meter)),
    figure(busy, (share) => `${Math.round(100 * share)}%`),
    figure(backlog, count),
    figure(held, count),
    figure(lag, millis),
  ];
}

function hotKeyCells(hot) {
  return [
    Object.assign(element('td', 'key', hot.key), { title: hot.key }),
    hot.parts ? element('td', 'flag split', `split over ${hot.parts} tasks`)
      : element('td', 'flag', hot.tooHot ? '▲ too hot to balance' : ''),
    ...[String(hot.task), percent(hot.share), bytes(hot.stateBytes)].map((text) => element('td', 'n', text)),
  ];
}

function migrationCells({ startedMillis, epoch, durationMillis, keys, bytes: size, abortCause }) {
  return [
    element('td', '', clock(startedMillis)),
    ...[count(epoch), millis(durationMillis), count(keys), bytes(size)].map((text) => element('td', 'n', text)),
    abortCause ? element('td', 'bad', `aborted: ${abortCause}`) : element('td', '', 'committed'),
  ];
}

function showRows(body, rows, otherwise) {
  const none = [[Object.assign(element('td', 'none', otherwise), { colSpan: 6 })]];
  setChildren(body, (rows.length ? rows : none).map((cells) => element('tr', '', ...cells)));
}

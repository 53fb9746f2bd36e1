import { offerActions } from './actions.js';
import { call, hasToken, nameOf, pathOf, setToken, verdictOf } from './api.js';
import { showOperator, showPast } from './operator.js';
import { $, clock, element, sentence, setChildren, setText } from './page.js';

const REFRESH_MILLIS = 1000;
const FILTER_FROM = 8;
// Kept from one refresh to the next, so that the keyboard's focus stays where it is.
const items = new Map();
let turn = 0;
let heardMillis = null;
let charted = null;

const hashOf = (operator) => `#${encodeURIComponent(nameOf(operator)).replace('%2F', '/')}`;
const isSkewed = (operator) => operator.assessment.state === 'skewed';

/** Starts a series of refreshes, and ends the one before. */
async function refresh() {
  const own = ++turn;
  const current = () => own === turn;
  try {
    const [{ nodes }, { topologies, unlisted, problems = [] }] = await Promise.all([call('cluster'), call('topologies')]);
    if (current()) {
      const operator = show(nodes, topologies.flatMap((topology) => topology.operators));
      showProblems(problems, unlisted);
      if (operator) {
        await chart(operator, current);
      }
    }
  } catch (failure) {
    if (current() && failure.status === 401) {
      return askForToken();
    } else if (current()) {
      showOffline(failure);
    }
  }
  setTimeout(() => current() && refresh(), REFRESH_MILLIS);
}

function show(nodes, operators) {
  heardMillis = Date.now();
  document.body.classList.remove('offline');
  $('offline').hidden = $('login').hidden = true;
  $('empty').hidden = operators.length > 0;
  $('board').hidden = operators.length === 0;
  setChildren($('nodes'), nodes.map((node) => {
    const item = element('li', '', `${node.address} ${node.status}${node.self && nodes.length > 1 ? ' (this node)' : ''}`);
    item.dataset.state = node.status;
    return item;
  }));
  if (!location.hash && operators.length > 0) {
    history.replaceState(null, '', hashOf(worstOf(operators)));
  }
  const chosen = operators.find((operator) => sameHash(hashOf(operator), location.hash));
  showList(operators, chosen);
  $('operator').hidden = !chosen;
  $('gone').hidden = Boolean(chosen);
  setText($('gone').firstElementChild, `No operator ${decoded(location.hash).slice(1)}`);
  offerActions(chosen ?? null);
  if (chosen) {
    showOperator(chosen);
  }
  return chosen;
}

function showProblems(problems, unlisted) {
  setChildren($('problems'), problems.map((problem) => element('li', '', problem)));
  $('empty').hidden ||= unlisted > 0;
  if (problems.length > 0) {
    document.title = 'Degraded · Evenkeel';
  }
}

/** The history has a source of its own, whose absence must not blank the rest of the page. */
async function chart(operator, current) {
  const path = pathOf(operator);
  if (charted !== path) {
    charted = path;
    showPast(operator, [], []);
  }
  const [series, past] = await Promise.allSettled([call(`${path}/series`), call(`${path}/migrations`)]);
  if (current() && series.value) {
    showPast(operator, series.value.samples, past.value?.migrations ?? [], past.reason && 'The coordinator does not answer.');
  }
}

function decoded(hash) {
  try {
    return decodeURIComponent(hash);
  } catch {
    return hash;
  }
}

const sameHash = (one, other) => decoded(one) === decoded(other);

function worstOf(operators) {
  const badness = (operator) => (operator.stalled ? Infinity : isSkewed(operator) ? operator.traffic.imbalance : Number(operator.connected));
  return operators.reduce((worst, next) => (badness(next) > badness(worst) ? next : worst));
}

function showList(operators, chosen) {
  const skewed = operators.filter(isSkewed).length;
  const stalled = operators.filter((operator) => operator.stalled).length;
  setText($('summary'), `${skewed} of ${operators.length} skewed${stalled ? `, ${stalled} stalled` : ''}`);
  document.title = skewed ? `${skewed} skewed · Evenkeel` : 'Evenkeel';
  $('filter').hidden = operators.length < FILTER_FROM && !$('only-skewed').checked;
  const names = new Set(operators.map(nameOf));
  for (const [name, item] of items) {
    if (!names.has(name)) {
      item.remove();
      items.delete(name);
    }
  }
  operators.forEach((operator, at) => {
    const name = nameOf(operator);
    if (!items.has(name)) {
      items.set(name, element('li', '', element('a', '', element('span', '', name), element('span', ''))));
      $('operators').insertBefore(items.get(name), $('operators').children[at] ?? null);
    }
    const state = verdictOf(operator);
    const link = items.get(name).firstElementChild;
    items.get(name).hidden = $('only-skewed').checked && !isSkewed(operator) && operator !== chosen;
    link.href = hashOf(operator);
    link.dataset.state = state;
    link.ariaCurrent = operator === chosen ? 'page' : null;
    setText(link.lastElementChild, ['skewed', 'balanced'].includes(state) ? `${state}, ${operator.traffic.imbalance.toFixed(2)}` : state);
  });
}

function showOffline(failure) {
  document.body.classList.add('offline');
  document.title = 'Disconnected · Evenkeel';
  $('offline').hidden = false;
  const stale = heardMillis ? ` What you see is from ${clock(heardMillis)}.` : '';
  setText($('offline'), `${sentence(failure.message)}${stale} Trying again; running topologies go on with their last routing.`);
  offerActions(null);
}

function askForToken() {
  setChildren($('problems'), []);
  $('offline').hidden = $('empty').hidden = $('board').hidden = true;
  $('login').hidden = false;
  setText($('login-error'), hasToken() ? 'The controller refused that token.' : '');
  $('token').focus();
}

$('login').addEventListener('submit', (event) => {
  event.preventDefault();
  setToken($('token').value.trim());
  $('token').value = '';
  refresh();
});
$('only-skewed').addEventListener('change', refresh);
addEventListener('hashchange', refresh);
document.querySelectorAll('.origin').forEach((place) => setText(place, location.origin));
refresh();

// The token is sent as a header and never as a cookie, so no other site's page can borrow it.
const TOKEN = 'evenkeel-token';
const TIMEOUT_MILLIS = 8000;

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const setToken = (token) => sessionStorage.setItem(TOKEN, token);

export const nameOf = ({ id }) => `${id.topology}/${id.operator}`;
export const verdictOf = ({ stalled, assessment }) => (stalled ? 'stalled' : assessment.state);
export const pathOf = ({ id }) =>
  `topologies/${encodeURIComponent(id.topology)}/operators/${encodeURIComponent(id.operator)}`;

/** A GET, or with a body a POST. A failure has the HTTP status, or 0 if nothing answered. */
export async function call(path, body) {
  let response;
  let answer;
  try {
    response = await fetch(`api/v1/${path}`, {
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
      headers: {
        ...(body && { 'Content-Type': 'application/json' }),
        ...(hasToken() && { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` }),
      },
      signal: AbortSignal.timeout(TIMEOUT_MILLIS),
    });
    answer = await response.json();
  } catch {
    throw Object.assign(new Error('the controller does not answer'), { status: 0 });
  }
  if (!response.ok) {
    throw Object.assign(new Error(answer.error), { status: response.status });
  }
  return answer;
}

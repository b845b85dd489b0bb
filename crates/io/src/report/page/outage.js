// What a selection's failures do. The library has played each single one. Pairs are too many to list, so a second
// failure is played here by the rules of `FailureAnalysis::impact_in_turn`, and a test holds the two together.

const CAUSE = Object.fromEntries(data.causes.map(([name], position) => [name, position]));

// For each connection that one failure cuts: the position of its `backup`, or the `cause` of its loss.
function fatesUnder(failure) {
  const { switched, lost } = impacts[failure];
  impacts[failure].fates ??= new Map([
    ...inPairs(switched).map(([connection, backup]) => [connection, { backup }]),
    ...inPairs(lost).map(([connection, cause]) => [connection, { cause }]),
  ]);
  return impacts[failure].fates;
}

// What a failure asks of a connection. A node that was not planned to fail is taken for the links that it cuts.
function callsOn(connection, failure) {
  const fate = fatesUnder(failure).get(connection);
  if (!fate) return [];
  if (failure < firstNode || data.node_failures || fate.cause === CAUSE.endNode) return [fate];
  const lost = linksOf(connections[connection].paths[0]).filter((link) => impacts[failure].cut.includes(link));
  return lost.map((link) => fatesUnder(link).get(connection));
}

// Whether a backup fits beside the paths that are always on, and the shared backups that `fates` has switched on.
function hasRoom(connection, backup, fates) {
  const demand = (connection) => demandOf(connections[connection].demand);
  const isShared = (connection) => demand(connection).protection === "shared";
  const isOn = ({ connection, rank }) =>
    rank === 0 || !isShared(connection) || fates.get(connection)?.backup === rank - 1;
  const fits = (segment, fibre) => {
    const beside = onFibre[fibre].filter((user) => overlap(user, segment) && isOn(user));
    return (
      beside.reduce((units, user) => units + demand(user.connection).rate, demand(connection).rate) <= data.capacity
    );
  };
  const hasRegenerator = (node) => {
    const { working, spare } = regenerators.get(node);
    return regeneratedAt[node].filter(isOn).length < working + spare;
  };
  const path = connections[connection].paths[backup + 1];
  const hasChannels = (segment) => litBy(segment).every((fibre) => fits(segment, fibre));
  return !isShared(connection) || (path.every(hasChannels) && junctionsOf(path).every(hasRegenerator));
}

function fatesInTurn(first, second, cut) {
  const isWhole = (connection, { backup }) =>
    backup !== undefined && !linksOf(connections[connection].paths[backup + 1]).some((link) => cut.has(link));
  // Whoever has switched keeps a backup that is still whole.
  const fates = new Map([...fatesUnder(first)].filter(([connection, fate]) => isWhole(connection, fate)));
  const failures = [first, second].sort((a, b) => a - b);
  const hit = new Set(failures.flatMap((failure) => [...fatesUnder(failure).keys()]));
  for (const connection of [...hit].filter((connection) => !fates.has(connection)).sort((a, b) => a - b)) {
    const calls = failures.flatMap((failure) => callsOn(connection, failure));
    const whole = calls.find((call) => isWhole(connection, call));
    if (whole) fates.set(connection, hasRoom(connection, whole.backup, fates) ? whole : { cause: CAUSE.spareTaken });
    else if (calls.some(({ cause }) => cause === CAUSE.endNode)) fates.set(connection, { cause: CAUSE.endNode });
    else
      fates.set(connection, {
        cause: calls.some(({ backup }) => backup !== undefined) ? CAUSE.backupCut : CAUSE.unprotected,
      });
  }
  return fates;
}

// The failures of a selection, the links that they cut, and pairs of a connection and its backup or its cause.
function outageOf(selection) {
  const failures = [selection?.failure, selection?.second].filter((failure) => failure !== undefined);
  const cut = new Set(failures.flatMap((failure) => impacts[failure].cut));
  const fates = failures.length > 1 ? fatesInTurn(...failures, cut) : failures.length ? fatesUnder(failures[0]) : [];
  const inOrder = [...fates].sort(([a], [b]) => a - b);
  const having = (key) =>
    inOrder.filter(([, fate]) => key in fate).map(([connection, fate]) => [connection, fate[key]]);
  return { failures, cut: [...cut], switched: having("backup"), lost: having("cause") };
}

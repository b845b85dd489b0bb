// What the report of an audit has beside that of a plan.

const countOf = (findings, key) => findings.filter((found) => found[key].length).length;

function auditTiles() {
  const { worst, at_risk: atRisk, clashes, faults } = data.audit;
  const [dropped, contested] = ["dropped_by", "contested_in"].map((key) => countOf(atRisk, key));
  const culprit = dropped ? `most by ${shortened(failureTitle(worst[0].failure), 30)}` : "by no single failure";
  return [
    ["Circuits", number(connections.length), "in service"],
    ["Protected, but dropped", number(dropped), culprit, dropped],
    ["Contested", number(contested), "another needs their spare channel", contested],
    ["Clashes", number(clashes.length), "two lightpaths on one channel", clashes.length],
    ["Faults", number(faults.length), "broken routes and rules", faults.length],
  ];
}

function worstFailureRow({ failure, dropped, gbps, contested }) {
  const harm = [
    dropped && `drops ${counted(dropped, "protected circuit")}${gbps ? `, ${number(gbps)} Gbit/s` : ""}`,
    contested && `contests ${number(contested)}`,
  ];
  return row(failureTitle(failure), "", harm.filter(Boolean).join("; "), () => select({ failure }, true));
}

// The first tab of the panel, if anything is at risk.
function auditTab() {
  const items = data.audit?.worst ?? [];
  return { title: "Worst", items, rowOf: worstFailureRow, text: ({ failure }) => failureTitle(failure) };
}

// Those that drop a protected circuit or make two contend, which the map marks.
const guiltyFailures = () => (data.audit?.worst ?? []).map(({ failure }) => failure);

function auditDetails(connection) {
  const found = data.audit?.at_risk.find((other) => other.connection === connection);
  const part = (title, failures) =>
    failures?.length > 0 && [html("h3", { class: "alert" }, title), pagedList(failures, failureRow)];
  return [part("Dropped by", found?.dropped_by), part("Contested in", found?.contested_in)].flat();
}

function showAudit() {
  const { at_risk: atRisk, clashes, faults } = data.audit;
  const atRiskRow = ({ connection, dropped_by: droppedBy, contested_in: contestedIn }) => {
    const parts = [
      droppedBy.length && `Dropped by: ${failureList(droppedBy)}`,
      contestedIn.length && `Contested in: ${failureList(contestedIn)}`,
    ];
    return connectionRow(connection, parts.filter(Boolean).join(". "));
  };
  const nameOf = (connection) => demandOf(connections[connection].demand).name;
  const clashRow = ({ paths, channel }) =>
    row(paths.map(([connection, role]) => `${nameOf(connection)} (${role})`).join(" and "), "clash", channel, () =>
      select({ connection: paths[0][0] }, true),
    );
  const faultRow = ({ connection, demand, kind, detail }) =>
    row(demand ?? "The network", kind, detail, connection !== null && (() => select({ connection }, true)));
  const wrong = `${number(clashes.length)} ${clashes.length === 1 ? "clash" : "clashes"} and ${counted(faults.length, "fault")}.`;
  fillCard("blocked", "Clashes and faults", wrong, [...clashes, ...faults], (item) =>
    item.paths ? clashRow(item) : faultRow(item),
  );
  const remark = atRisk.length ? `${counted(atRisk.length, "protected circuit")} may not survive one failure.` : "None.";
  fillCard("exposed", "Circuits at risk", remark, atRisk, atRiskRow);
}
